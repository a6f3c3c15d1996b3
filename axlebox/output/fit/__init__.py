"""What `axlebox fit` finds: `values` gathers it, `text` words it and `plot` draws it."""
