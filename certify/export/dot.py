"""A figure in Graphviz's DOT language, with every node pinned to its place on the page."""

from __future__ import annotations

from certify.explain.drawing.scene import Line, Node, Scene

_LINES = {
    "matched": 'color="#1f5fa8", penwidth=4',
    "blocking": 'color="#c2410c", penwidth=2.5, style=dashed',
    "gaining": 'color="#c2410c", style=dashed',
    "neutral": 'color="#66727f"',
    "losing": 'color="#939ca7", style=dotted',
    "added": 'color="#7a4a9e", style=dashed',
    "gap": 'color="#1f5fa8", penwidth=3, style=dotted',
}
_NODES = {
    "agent": "",
    "item": ", shape=box",
    "added": ', color="#7a4a9e", style="dashed,filled"',
}
# Labels stand inside the nodes here, which need more room for them.
_SPREAD = 1.4


def dot_text(scene: Scene) -> str:
    tags = {tag.owner: tag.text for tag in scene.tags}
    # DOT cannot draw around a set of pinned nodes, so its members are tinted and carry its name.
    sets = {tags[bubble.key]: bubble.members for bubble in scene.bubbles}
    lines = [
        "graph certify {",
        f"  label={_label(scene.title, *sets)};",
        "  layout=neato; inputscale=72; splines=true; outputorder=edgesfirst; fontname=Helvetica;",
        "  node [fontname=Helvetica, style=filled, fillcolor=white, width=0.5, margin=0.03];",
        "  edge [fontname=Helvetica, fontsize=11];",
    ]
    for node in scene.nodes:
        homes = [
            name.partition(":")[0].partition(" (")[0] for name in sets if node.number in sets[name]
        ]
        lines.append(_node(node, tags.get(f"v{node.number}", ""), homes))
    lines += [_line(line, tags.get(line.key, "")) for line in scene.lines if not line.quiet]
    return "\n".join([*lines, "}\n"])


def _node(node: Node, badge: str, homes: list[str]) -> str:
    name = node.text + "_" * (node.kind == "added" and node.subscript != "") + node.subscript
    label = _label(name, " ".join(filter(None, [badge, *homes])))
    place = f"{node.centre.real * _SPREAD:g},{0 - node.centre.imag * _SPREAD:g}!"
    tint = ', fillcolor="#e5f2e8", peripheries=2' if homes else ""
    return f'  n{node.number} [label={label}, pos="{place}"{_NODES[node.kind]}{tint}];'


def _line(line: Line, text: str) -> str:
    look = 'color="#d99a00:white:#d99a00", penwidth=2' if line.marked else _LINES[line.style]
    label = f", label={_label(text)}" if text else ""
    return f"  n{line.ends[0]} -- n{line.ends[1]} [{look}{label}];"


def _label(*rows: str) -> str:
    """Graphviz reads backslash escapes and HTML entities even in quoted labels."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(row.translate(escapes) for row in rows if row) + '"'
