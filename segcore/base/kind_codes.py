"""The kinds of row, and the numbers that the kernels for kinds and clean text import as C constants."""

KINDS = ("prose", "heading", "code", "table", "other")
PROSE, HEADING, CODE, TABLE, OTHER = range(len(KINDS))
UNDECIDED = len(KINDS)

# How many characters past a row's end may bear on its kind and its clean text.
LOOKAHEAD = 400

# What becomes of a span of a row in its clean text.
KEEP, DROP, SPACE = range(3)

# The sorts of character in a row's shape.
SMALL, CAPITAL, DIGIT, MARK, SYLLABLE, RUN_ON, WHITE, STOPS, PAUSE, BRACKET, SIGN, SYMBOL = range(1, 13)

# How a row ends, leaving aside its closing quotes, brackets and emphasis.
NO_MARK, STOP, ELLIPSIS, COLON, COMMA, SEMICOLON, OPERATOR = range(7)
