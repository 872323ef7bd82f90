"""The datasets that need no upload: examples, simulated sites and real campaigns."""
