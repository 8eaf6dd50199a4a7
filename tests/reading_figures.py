"""Read a figure back from its artists and its pixels."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def pixels(axes):
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3].astype(int)


def colour_at(axes, image, x, y):
    column, row = axes.transData.transform((x, y))
    return image[int(row), int(column)]


def notes(axes):
    return axes.get_legend().get_title().get_text()


def is_whole(axes):
    """Tell whether everything that is drawn lies within the figure."""
    pixels(axes)
    width, height = axes.figure.get_size_inches()
    box = axes.figure.get_tightbbox()
    return min(box.x0, box.y0, width - box.x1, height - box.y1) > -0.01
