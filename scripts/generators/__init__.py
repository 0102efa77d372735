"""Generated shapes, their drawings, and checks of the solids that come back: for the tests, benchmarks and training."""
