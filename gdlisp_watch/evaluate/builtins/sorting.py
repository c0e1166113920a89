"""The engine's sort, an introsort. It is not stable, so only the same steps leave equal elements in the same order."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.values import Value

Less = Callable[[Value, Value], bool]
_SHORT = 16


def sort(array: list[Value], less: Less) -> None:
    items = list(array)
    try:
        _partition_all(items, less, 0, len(items), 2 * (len(items).bit_length() - 1))
    except IndexError:
        raise failure("the order of this sort contradicts itself", "use `<`, and not `<=`") from None
    for end in range(1, len(items)):
        item, hole = items[end], end
        goes_first = end < _SHORT and less(item, items[0])
        while hole and (goes_first or less(item, items[hole - 1])):
            items[hole] = items[hole - 1]
            hole -= 1
        items[hole] = item
    array[:] = items


def _partition_all(items: list[Value], less: Less, first: int, end: int, depth: int) -> None:
    """Leaves short runs unsorted, but each in its place."""
    while end - first > _SHORT:
        if depth == 0:
            items[first:end] = _heap_sorted(items[first:end], less)
            return
        depth -= 1
        pivot = _median(items[first], items[(first + end) // 2], items[end - 1], less)
        low, high = first, end - 1
        while True:
            while less(items[low], pivot):
                low += 1
            while less(pivot, items[high]):
                high -= 1
            if low >= high:
                break
            items[low], items[high] = items[high], items[low]
            low, high = low + 1, high - 1
        _partition_all(items, less, low, end, depth)
        end = low


def _median(a: Value, b: Value, c: Value, less: Less) -> Value:
    if less(a, b):
        return b if less(b, c) else c if less(a, c) else a
    return a if less(a, c) else c if less(b, c) else b


def _heap_sorted(items: list[Value], less: Less) -> list[Value]:
    def sink(top: int, size: int, item: Value) -> None:
        hole = top
        while (child := 2 * hole + 2) <= size:
            child -= child == size or less(items[child], items[child - 1])
            items[hole], hole = items[child], child
        while hole > top and less(items[(hole - 1) // 2], item):
            items[hole], hole = items[(hole - 1) // 2], (hole - 1) // 2
        items[hole] = item

    for parent in range(len(items) // 2 - 1, -1, -1):
        sink(parent, len(items), items[parent])
    for size in range(len(items) - 1, 0, -1):
        item, items[size] = items[size], items[0]
        sink(0, size, item)
    return items


def bisect(array: list[Value], value: Value, less: Less, before: bool) -> int:
    low, high = 0, len(array)
    while low < high <= len(array):
        middle = (low + high) // 2
        if less(array[middle], value) if before else not less(value, array[middle]):
            low = middle + 1
        else:
            high = middle
    return low
