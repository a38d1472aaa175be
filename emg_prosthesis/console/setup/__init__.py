"""The set-up. All its state is here and not in the page, and each choice is saved as it is made."""
