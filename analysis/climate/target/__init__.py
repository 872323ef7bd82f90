"""The speed at a target height, such as a hub's."""
