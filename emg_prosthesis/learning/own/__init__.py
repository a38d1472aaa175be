"""A user's own scikit-learn classifier in a model, and the types that it may be made of."""
