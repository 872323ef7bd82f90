"""What the reader of a validation should know, though it does not lower the trust."""
