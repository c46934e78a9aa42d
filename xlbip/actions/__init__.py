"""What each button does, and the sheets it draws."""
