"""Icons, example scenarios and other files shipped with the program."""
