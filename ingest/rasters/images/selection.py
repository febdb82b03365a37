"""A list of pixels to read, and the blocks of a file that hold them."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rasterio.windows import Window

from ingest.rasters.images.grid import Grid, transformer

_CELLS_AT_ONCE = 65_536


class Piece(NamedTuple):
    """Pixels of one block, as `cells` counted row by row in it."""

    row: int
    column: int
    cells: np.ndarray


class Selection:
    """Pixels of `grid`, as `cells` counted row by row in `window`. Work that all bands share is done once, here."""

    def __init__(self, grid: Grid, window: Window, cells: np.ndarray) -> None:
        self.grid, self.window, self.cells = grid, window, cells
        self._reads: dict[tuple[int, int], list[Window]] = {}
        self._pieces: dict[tuple[int, int], list[Piece] | None] = {}
        self._projected: dict[str, tuple[np.ndarray, np.ndarray]] = {}
        self._moves: dict[Grid, tuple[Selection, np.ndarray | None]] = {}
        self._around: dict[tuple[int, tuple[int, int] | None], Selection] = {}

    @classmethod
    def at(cls, grid: Grid, rows: np.ndarray, columns: np.ndarray) -> "Selection":
        if not len(rows):
            return cls(grid, Window(0, 0, 1, 1), rows)
        top, left = int(rows.min()), int(columns.min())
        window = Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top)
        return cls(grid, window, (rows - top) * window.width + (columns - left))

    @classmethod
    def whole(cls, grid: Grid, window: Window) -> "Selection":
        return cls(grid, window, np.arange(window.width * window.height))

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def rows(self) -> np.ndarray:
        return self.cells // self.window.width + self.window.row_off

    @cached_property
    def columns(self) -> np.ndarray:
        return self.cells - (self.rows - self.window.row_off) * self.window.width + self.window.col_off

    @cached_property
    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        return self.grid.to_xy(self.columns + 0.5, self.rows + 0.5)

    def centres_in(self, crs: str) -> tuple[np.ndarray, np.ndarray]:
        if crs not in self._projected:
            self._projected[crs] = transformer(self.grid.crs, crs).transform(*self.centres)
        return self._projected[crs]

    def reads(self, block_shape: tuple[int, int]) -> list[Window]:
        """Windows that together hold every selected pixel, and touch no block that holds none."""
        if block_shape not in self._reads:
            self._reads[block_shape] = self._plan_reads(*block_shape)
        return self._reads[block_shape]

    def block_numbers(self, block_shape: tuple[int, int]) -> np.ndarray:
        """The block of each pixel, counted row by row among those that the window reaches."""
        block_rows, block_columns = self._blocks_of_window(*block_shape)
        numbers = block_rows[:, None] * (block_columns[-1] + 1) + block_columns
        return numbers.astype(np.min_scalar_type(numbers[-1, -1])).take(self.cells)

    def pieces(self, block_shape: tuple[int, int]) -> list[Piece] | None:
        """The pixels block by block, if they come in that order."""
        if block_shape not in self._pieces:
            self._pieces[block_shape] = self._cut_into_pieces(*block_shape)
        return self._pieces[block_shape]

    def on(self, grid: Grid) -> tuple["Selection", np.ndarray | None]:
        """The pixels of `grid` under our centres, and which of ours have one (None when all do)."""
        if grid == self.grid and _holds(grid, self.window):
            return self, None
        if grid not in self._moves:
            self._moves[grid] = self._move(grid)
        return self._moves[grid]

    def around(self, reach: int, block_shape: tuple[int, int] | None) -> "Selection":
        """The pixels within `reach` of ours, in a window that is so much larger on every side, block by block."""
        if (reach, block_shape) not in self._around:
            self._around[reach, block_shape] = self._grow(reach, block_shape)
        return self._around[reach, block_shape]

    def _grow(self, reach: int, block_shape: tuple[int, int] | None) -> "Selection":
        from scipy import ndimage

        left, top, width, height = self.window.flatten()
        grown = Window(left - reach, top - reach, width + 2 * reach, height + 2 * reach)
        needed = np.zeros((grown.height, grown.width), bool)
        needed[self.rows - grown.row_off, self.columns - grown.col_off] = True
        near = Selection(self.grid, grown, np.flatnonzero(ndimage.maximum_filter(needed, 2 * reach + 1)))
        if block_shape is None:
            return near
        return Selection(self.grid, grown, near.cells[np.argsort(near.block_numbers(block_shape), kind="stable")])

    def _move(self, grid: Grid) -> tuple["Selection", np.ndarray | None]:
        if place := grid.window_of(self.grid):
            columns, rows = self.columns + place.col_off, self.rows + place.row_off
        else:
            columns, rows = grid.to_pixels(*self.centres_in(grid.crs), grid.crs)
        if turn := grid.columns_per_turn:
            columns = columns % turn
        inside = (columns >= 0) & (columns < grid.width) & (rows >= 0) & (rows < grid.height)
        moved = Selection.at(grid, rows[inside].astype(np.int64), columns[inside].astype(np.int64))
        return moved, None if len(moved) == len(self) else inside

    def _blocks_of_window(self, block_height: int, block_width: int) -> tuple[np.ndarray, np.ndarray]:
        """For each row and each column of the window, its row or column of blocks, counted from the first."""
        (top, bottom), (left, right) = self.window.toranges()
        block_rows = np.arange(top, bottom, dtype=np.int32) // block_height - top // block_height
        return block_rows, np.arange(left, right, dtype=np.int32) // block_width - left // block_width

    def _cut_into_pieces(self, block_height: int, block_width: int) -> list[Piece] | None:
        numbers = self.block_numbers((block_height, block_width))
        if (numbers[1:] < numbers[:-1]).any():
            return None
        left, top, width, _ = self.window.flatten()
        pieces = []
        for first, stop in pairwise([0, *np.flatnonzero(numbers[1:] != numbers[:-1]) + 1, len(self)]):
            cells = self.cells[first:stop]
            rows = cells // width
            row, column = (top + rows[0]) // block_height, (left + cells[0] % width) // block_width
            corner = (row * block_height - top) * block_width + column * block_width - left
            pieces.append(Piece(int(row), int(column), cells + rows * (block_width - width) - corner))
        return pieces

    def _plan_reads(self, block_height: int, block_width: int) -> list[Window]:
        (top, bottom), (left, right) = self.window.toranges()
        first_row, first_column = top // block_height, left // block_width
        block_rows, block_columns = self._blocks_of_window(block_height, block_width)
        touched = np.zeros((block_rows[-1] + 1, block_columns[-1] + 1), bool)
        for start in range(0, len(self), _CELLS_AT_ONCE):
            cells = self.cells[start : start + _CELLS_AT_ONCE]
            rows = cells // self.window.width
            touched[block_rows[rows], block_columns[cells - rows * self.window.width]] = True
        boxes: dict[tuple[int, int, int], int] = {}  # (end row, first column, end column) -> first row, in blocks
        for row in np.flatnonzero(touched.any(axis=1)).tolist():
            changes = np.flatnonzero(np.diff(touched[row], prepend=False, append=False)).tolist()
            for start, stop in zip(changes[::2], changes[1::2], strict=True):
                boxes[row + 1, start, stop] = boxes.pop((row, start, stop), row)
        return [
            Window.from_slices(
                (max((first_row + row) * block_height, top), min((first_row + end_row) * block_height, bottom)),
                (max((first_column + start) * block_width, left), min((first_column + stop) * block_width, right)),
            )
            for (end_row, start, stop), row in boxes.items()
        ]


def _holds(grid: Grid, window: Window) -> bool:
    (top, bottom), (left, right) = window.toranges()
    return top >= 0 and left >= 0 and bottom <= grid.height and right <= grid.width
