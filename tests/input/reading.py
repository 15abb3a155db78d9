"""Ways to read a file's content, and to check what is said of it."""

import io
import pickle
import warnings

import pytest
import sagp


class Trickle(io.BytesIO):
    """A pipe that gives a few bytes at a time."""

    def __init__(self, content, size):
        super().__init__(content)
        self.size = size

    def read(self, size):
        return super().read(min(size, self.size))


def read(content, block=10**9, **options):
    """The records, without the notes."""
    content = content.encode() if isinstance(content, str) else content
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return list(sagp.read(Trickle(content, block), **options))


def read_with_notes(content, **options):
    """The names and sequences, and the notes."""
    content = content.encode() if isinstance(content, str) else content
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        records = list(sagp.read(io.BytesIO(content), **options))
    assert all((note.category, note.filename) == (UserWarning, __file__) for note in notes)
    return [(name, bases) for name, _, bases in records], [str(note.message) for note in notes]


def plain(records):
    return [(record.name, record.sequence.upper()) for record in records]


def assert_noted(content, records, notes):
    found, said = read_with_notes(content)
    assert found == records
    assert all(part in note for part, note in zip(notes, said, strict=True)), said


def assert_refused(content, line, cause):
    with pytest.raises(sagp.FormatError, match=cause) as caught:
        read(content)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, str(error)) == ("<stream>", line, str(caught.value))


def short(value):
    """A parameter as a test's name shows it."""
    return str(value)[:24]
