"""From bytes to rows, cells and exact values. Nothing here knows what a graph is."""
