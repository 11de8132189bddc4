"""Reading formula text, as people type and paste it."""
