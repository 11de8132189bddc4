"""An OCaml-style toplevel over the port, and the replay of recorded sessions."""
