"""Server-side SVG from one small set of axes and marks."""
