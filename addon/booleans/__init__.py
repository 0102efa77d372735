"""The steps of Draw on Solid as Boolean modifiers: adding, checking and applying them."""
