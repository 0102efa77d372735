run_drawing = run_strokes = None
