"""The immutable model, its results and the errors that users see."""
