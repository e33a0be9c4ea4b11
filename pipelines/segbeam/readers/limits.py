"""Bounds on a record and on an archive, far above what real corpora hold. Plain text streams without any."""

MAX_RECORD_BYTES = 128 << 20
MAX_BATCHED_CHARS = 1 << 20  # a longer document is split in pieces of this length
MAX_JSON_DEPTH = 256
OVERSIZE_BYTES_KEPT = 64 << 10  # of a record that is rejected for its size
MAX_HTML_DEPTH = 4096
MAX_HTML_TAGS = 3_000_000

# What the parser of one page or document may use: CPU time, by the size of its input, and memory.
PARSER_SECONDS = 20.0
PARSER_SECONDS_PER_MIB = 10.0
MAX_PARSER_BYTES = 3 << 30

MAX_ARCHIVE_DEPTH = 3
MAX_MEMBERS = 999_999
# An archive may unpack to this many times its size, or to this many bytes if that is more.
MAX_EXPANSION = 200
FREE_EXPANSION_BYTES = 256 << 20
MAX_HELD_BYTES = 512 << 20  # of a member whose format is read from its end, and so in memory
