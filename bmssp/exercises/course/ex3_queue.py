# mypy: ignore-errors
"""Exercise 3: a simple queue (Lemma 3.3).

The queue D maps keys to values, and hands out the keys with the smallest
values, M at a time and in no particular order. The paper's is built of
blocks, to be fast. Yours need only be right: a dict and `sorted` will do.

It is first drilled by itself, with letters for keys and numbers for values.
Then it is used by the algorithm, with vertices for keys and labels for
values. So only ever compare the values.

CLAIMS
"""


class Queue:
    def __init__(self, block_size, bound):
        """An empty queue, with M and B. B is above every value to come."""
        raise NotImplementedError

    def __len__(self):
        """The number of keys inside."""
        raise NotImplementedError

    def insert(self, key, value):
        """Add a pair. A key that is inside keeps the smaller value."""
        raise NotImplementedError

    def batch_prepend(self, pairs):
        """Add a list of (key, value) pairs.

        A key may come twice, or be inside. It keeps its smallest value.
        """
        raise NotImplementedError

    def delete(self, key):
        """Remove a key. It is inside."""
        raise NotImplementedError

    def pull(self):
        """Remove the M keys with the smallest values, or all if fewer.

        Return the pair (x, those keys), where x is the smallest value left,
        or B if none is. The queue is not empty when this is called.
        """
        raise NotImplementedError
