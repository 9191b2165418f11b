"""Documents in and results out. The only part of castoff that sees raw user input."""
