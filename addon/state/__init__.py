"""What Linelift keeps: on solids and strokes in the .blend file, and in memory for the overlay."""
