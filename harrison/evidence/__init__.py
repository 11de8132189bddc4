"""Models and proofs, and the code that checks them. Nothing here knows how they were found."""
