"""The exact methods. Each knows a problem and its structure's interface, and no matroid class."""
