"""The picture of a set of multipliers as SVG."""

from html import escape

from elastic.examining.working.blocks import SIDE, Drawn
from elastic.examining.working.picture import HEIGHT, WIDTH, Dot, Label, Mark, Path, marks


def svg(found: Drawn) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="multiplier-set" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'role="img" aria-label="{escape(found.sentence)}" font-family="system-ui, sans-serif" '
        f'stroke-linecap="round" stroke-linejoin="round"><rect width="{WIDTH}" height="{HEIGHT}" rx="6" '
        f'fill="white"/>{"".join(map(_element, marks(found)))}</svg>'
    )


def _element(mark: Mark) -> str:
    if isinstance(mark, Label):
        return _text(mark)
    role = f' class="{mark.role}"' * bool(mark.role)
    if isinstance(mark, Dot):
        return f'<circle{role} cx="{mark.x:.1f}" cy="{mark.y:.1f}" r="{mark.radius}" fill="{mark.colour}"/>'
    return f'<path{role} d="M{"L".join(f"{x:.1f} {y:.1f}" for x, y in mark.points)}" {_paint(mark)}/>'


def _paint(path: Path) -> str:
    line = f'fill="none" stroke="{path.colour}" stroke-width="{path.width:g}"'
    return (line if path.width else f'fill="{path.colour}"') + f' opacity="{path.opacity:g}"'


def _text(label: Label) -> str:
    look = f'fill="{label.colour}" font-size="{label.size}"' + ' font-weight="700"' * label.bold
    look += ' stroke="white" stroke-width="3" paint-order="stroke"' * label.halo
    look += f' transform="rotate(-90 {label.x:.1f} {label.y:.1f})"' * (label.place == "upright")
    text = SIDE.sub(r'η̂<tspan dy="3" font-size="10">\1</tspan><tspan dy="-3"> </tspan>', escape(label.text))
    anchor = "end" if label.place == "end" else "middle"
    return f'<text x="{label.x:.1f}" y="{label.y:.1f}" text-anchor="{anchor}" {look}>{text}</text>'
