"""Words that a single run and a sweep share."""

COMPILING = (
    "Compiling the search, which can take a minute and is not part of the time limit. "
    "Later runs skip this, if a cache folder can be written."
)
