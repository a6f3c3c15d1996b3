"""Mathematics: arrays in, frozen results out. No frames, SQL or files."""
