"""A small document of each kind."""

_SENTENCE = (
    "There was nothing so very remarkable in that nor did Alice think it so very much out of the way "
    "to hear the Rabbit say to itself Oh dear Oh dear I shall be late"
)
WORDS = _SENTENCE.split()

_SPACE = {"type": "glue", "width": 2, "stretch": 3, "shrink": 1}
_END = [{"type": "glue", "width": 0, "stretch": 1000}, {"type": "penalty", "cost": -1000}]
_LINE = [{"type": "text", "height": 9, "depth": 3}, {"type": "break", "stretch": 1}]
_STACKS = [{"min": 7 + index % 3, "ideal": 11 + index * 7 % 5, "preamble": 5} for index in range(30)]
_VERSE = "Sah ein Knab ein Rös- lein stehn, Rös- lein auf der Hei- den, war so jung"

DOCUMENTS = {
    "score": {"width": 70, "stacks": _STACKS},
    "pages": {
        "width": 70,
        "stacks": [stack | {"rest": index % 4} for index, stack in enumerate(_STACKS)],
        "page": {"height": 100, "margins": 5, "system_height": 15, "systems_per_page": 2},
    },
    "paragraph": {
        "width": 90,
        "items": [
            *[
                item
                for word in WORDS
                for item in (_SPACE, {"type": "box", "width": 2 * len(word), "text": word})
            ][1:],
            *_END,
        ],
    },
    "lyrics": {
        "width": 60,
        "char_width": 1.5,
        "head_width": 2,
        "notes": [
            {"min": 4, "ideal": 8, "syllables": [syllable], "barline": index % 2 == 1}
            for index, syllable in enumerate(_VERSE.split())
        ],
    },
    "galley": {
        "column_height": 60,
        "columns_per_page": 2,
        "galley": [
            *_LINE * 12,
            {"type": "variants", "paths": [{"blocks": _LINE * 2}, {"cost": 5, "blocks": _LINE * 3}]},
            *_LINE * 9,
        ],
    },
    "text": {
        "width": 36,
        "char_width": 1,
        "line_height": 2,
        "lines_per_column": 12,
        "ragged": 10,
        "paragraphs": [{"text": "The Rabbit", "heading": True}, *[" ".join(WORDS)] * 6],
    },
}
