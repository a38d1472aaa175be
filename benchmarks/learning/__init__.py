"""How well a model recognises gestures, on the first day and on later ones."""
