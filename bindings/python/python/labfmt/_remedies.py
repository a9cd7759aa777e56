"""This package's words for each of the library's remedies."""

WORDS: dict[str, str] = {
    "repair": '`File.repair` puts that right',
    "check": '`File.check` says more',
    "all-points": '`all_points=True` keeps the rest',
    "choose-traces": 'choose others by id',
    "several-files": 'to get them all, write to a directory or to .npz',
    "archive": '.npz and .mat keep all',
    "binary-uff": '`format="uff58b"` keeps all',
    "text-uff": '`format="uff"` keeps more',
    "si": '`si=True` converts it',
    "normalize": '`normalize=True` avoids that',
    "no-x": '`no_x=True` reads it as values',
    "rate": '`rate` or `x_step` changes that',
    "domain": '`domain` changes that',
    "rows": '`rows` changes that',
    "resample": '`resample="hold"` (for logic levels) or `resample="linear"`, with `rate`, puts it on an even axis',
    "digital": 'name it in `digital` to read it',
    "drop-opaque": "`drop_opaque=True` removes them",
}
