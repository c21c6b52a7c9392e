"""A figure as TikZ. The file compiles alone with pdflatex, and can also be `\\input` in a paper."""

from __future__ import annotations

import json
import string
import unicodedata
from collections.abc import Iterator, Sequence

from certify.explain.drawing.scene import NODE_HEIGHT, Bubble, Line, Node, Scene, Tag
from certify.export.comments import commented

# Points per pixel of the scene: its 17 pixel names become 10 point ones.
_SCALE = 0.6

_OPENING = r"""\ifdefined\tikzpicture\def\certifyend{}\else
\documentclass{article}
\usepackage[paperwidth=%dpt,paperheight=%dpt,margin=2pt]{geometry}
\usepackage{tikz}
\pagestyle{empty}
\def\certifyend{\end{document}}
\begin{document}\noindent
\fi
\begin{tikzpicture}[x=%gpt, y=-%gpt, line cap=round, line join=round,
  matched/.style={draw=blue!60!black, line width=2.6pt},
  blocking/.style={draw=red!75!black, line width=1.6pt, dash pattern=on 5pt off 4pt},
  gaining/.style={draw=red!75!black, line width=0.9pt, dash pattern=on 2.5pt off 3pt},
  neutral/.style={draw=black!60, line width=0.8pt},
  losing/.style={draw=black!45, line width=0.9pt, dash pattern=on 0.1pt off 3pt},
  added/.style={draw=violet, line width=0.9pt, dash pattern=on 5pt off 2.5pt on 0.5pt off 2.5pt},
  gap/.style={draw=blue!60!black, line width=2.4pt, dash pattern=on 0.1pt off 5pt},
  band/.style={draw=orange!40!yellow!55, line width=9pt},
  rim/.style={draw=green!45!black}, wash/.style={draw=green!50!black!12},
  agent/.style={draw, fill=white, inner sep=0pt, minimum height=%gpt, rounded corners=10pt,
    font=\fontsize{10}{10}\selectfont},
  item/.style={agent, rounded corners=2pt, fill=black!6},
  added node/.style={agent, draw=violet, densely dashed},
  weight/.style={fill=white, inner sep=1.5pt, rounded corners=2pt, font=\fontsize{8}{8}\selectfont},
  pair/.style={weight, draw=blue!60!black},
  badge/.style={weight, fill=black!75, text=white},
  set/.style={weight, draw=green!45!black}]"""

_PLAIN = frozenset(string.ascii_letters + string.digits + ".,:;()/+=*")
_SYMBOLS = {" ": r"\ ", "-": "{-}", "−": "$-$", "…": r"\dots{}", "×": r"$\times$", "′": "$'$"}
_SYMBOLS |= {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "ł": r"\l{}", "Ł": r"\L{}"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def tikz_text(scene: Scene) -> str:
    frame, lines = scene.frame, [line for line in scene.lines if not line.quiet]
    page = (frame.width * _SCALE + 8, frame.height * _SCALE + 8)
    notes = [scene.title.replace("−", "-")] + [
        f"#{node.number + 1} is {json.dumps(node.text + node.subscript)}"
        for node in scene.nodes
        if _tex(node.text + node.subscript) is None
    ]
    body = [
        _OPENING % (*page, _SCALE, _SCALE, NODE_HEIGHT * _SCALE),
        rf"\useasboundingbox {_at(frame.corners[0])} rectangle {_at(frame.corners[1])};",
        *(command for bubble in scene.bubbles if not bubble.hidden for command in _bubble(bubble)),
        *(rf"\draw[band] {_curve(line)};" for line in lines if line.marked),
        *(rf"\draw[{line.style}] {_curve(line)};" for line in lines),
        *map(_node, scene.nodes),
        *(_tag(tag, scene.nodes) for tag in scene.tags),
        r"\end{tikzpicture}%",
        r"\certifyend",
    ]
    return commented("%", notes) + "\n".join(body) + "\n"


def _bubble(bubble: Bubble) -> Iterator[str]:
    for layer, inset in (("rim", 0), ("wash", 2)):
        width = (2 * bubble.reach - inset) * _SCALE
        for shape in bubble.shapes:
            outline = " -- ".join(map(_at, shape))
            style = f"{layer}, fill=green!50!black!12, line width={width:g}pt"
            yield rf"\draw[{style}] {outline} -- cycle;"
        for line in bubble.corridors:
            yield rf"\draw[{layer}, line width={width - 28 * _SCALE:g}pt] {_curve(line)};"


def _curve(line: Line) -> str:
    if line.straight:
        return f"{_at(line.start)} -- {_at(line.end)}"
    first, second = (_at((end + 2 * line.control) / 3) for end in (line.start, line.end))
    return f"{_at(line.start)} .. controls {first} and {second} .. {_at(line.end)}"


def _node(node: Node) -> str:
    text, subscript = _tex(node.text), _tex(node.subscript)
    if text is None or subscript is None:
        text, subscript = rf"\#{node.number + 1}", ""
    elif node.kind == "added":
        text = f"${text}$"
    if subscript:
        text += rf"\textsubscript{{{subscript}}}"
    style = "added node" if node.kind == "added" else node.kind
    width = f"minimum width={node.box.width * _SCALE:g}pt"
    return rf"\node[{style}, {width}] at {_at(node.centre)} {{{text}}};"


def _tag(tag: Tag, nodes: Sequence[Node]) -> str:
    text = _tex(tag.text)
    if text is None:
        # Only the label of a pair holds a name: (level, name). The agent goes by its number.
        level, _, name = tag.text[:-1].partition(", ")
        shown = next((rf"\#{node.number + 1}" for node in nodes if node.text == name), r"\dots{}")
        text = rf"{_tex(level)},\ {shown})"
    return rf"\node[{tag.kind}] at {_at(tag.box.centre)} {{{text}}};"


def _at(point: complex) -> str:
    return f"({round(point.real, 1):g},{round(point.imag, 1):g})"


def _tex(text: str) -> str | None:
    """Text that cannot act as a command, or None if pdflatex's own fonts lack a character."""
    pieces: list[str] = []
    for character in unicodedata.normalize("NFD", text):
        if character in _PLAIN:
            pieces.append(character)
        elif character in _SYMBOLS:
            pieces.append(_SYMBOLS[character])
        elif character in string.punctuation:
            # The typewriter font has all of ASCII in its proper places.
            pieces.append(rf"\texttt{{\char{ord(character)}}}")
        elif character in _ACCENTS and pieces and pieces[-1].isalpha():
            pieces[-1] = rf"\{_ACCENTS[character]}{{{pieces[-1]}}}"
        else:
            return None
    return "".join(pieces)
