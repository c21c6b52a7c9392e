import pytest

from certify.formats import read_instance, read_matching


@pytest.fixture
def saved(tmp_path):
    """Save text, in which ' / ' ends a line, or bytes; returns the path."""

    def save(content, name="instance.txt"):
        if isinstance(content, str):
            content = (content.replace(" / ", "\n") + "\n").encode()
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


@pytest.fixture
def instance_of(saved):
    def read(content, name="instance.txt", **options):
        return read_instance(saved(content, name), **options)

    return read


@pytest.fixture
def pairs_of(saved):
    def read(instance, content, name="matching.txt", **options):
        return sorted(read_matching(saved(content, name), instance, **options).pairs)

    return read
