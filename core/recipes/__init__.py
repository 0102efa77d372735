"""The parts that a finished solid is made of: finding them, describing them, changing them and building it anew."""
