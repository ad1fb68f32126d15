"""Text cells to typed values, with a fault for each cell that has none."""
