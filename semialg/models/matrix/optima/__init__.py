"""The completions that are closest to a target, or best in another way (section 3.2)."""
