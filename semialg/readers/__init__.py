"""From literals, files and Python objects to plain shapes, cells and labels."""
