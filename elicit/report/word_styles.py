"""The Word file's page and styles. All its looks are here, so that a reader can restyle it."""

from typing import Any

from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

TEXT_WIDTH, TEXT_HEIGHT = Mm(166), Mm(247)
TABLE_STYLE = "Report Table"
_INK, _MUTED, _ACCENT, _LINE, _WARNING = "1B2430", "5B6676", "0B6470", "D5DAE1", "7D4E00"
TINT = "E3F1F3"
_HEADING_NUMBERING = 90

# Size, colour, bold, and the space before and after.
_PARAGRAPHS = {
    "Normal": (10.5, _INK, False, 0, 7),
    "Title": (30, _INK, True, 150, 14),
    "Subtitle": (14, _ACCENT, False, 0, 120),
    "Cover Line": (11, _INK, False, 0, 5),
    "TOC Heading": (17, _ACCENT, True, 0, 12),
    "toc 1": (11, _INK, False, 0, 6),
    "Heading 1": (17, _ACCENT, True, 24, 8),
    "Heading 2": (13, _INK, True, 16, 5),
    "Heading 3": (11, _INK, True, 12, 3),
    "Aside": (9.5, _MUTED, False, 0, 6),
    "List Bullet": (10.5, _INK, False, 0, 4),
    "Warning": (10, _INK, False, 6, 8),
    "Quote": (10, _INK, False, 0, 5),
    "Code": (10, _INK, False, 2, 9),
    "Caption": (9.5, _MUTED, False, 3, 12),
    "Table Caption": (9.5, _MUTED, False, 10, 4),
    "Picture": (10.5, _INK, False, 8, 0),
    "Table Text": (9, _INK, False, 0, 0),
    "Table Number": (9, _INK, False, 0, 0),
    "Table Note": (8, _MUTED, False, 0, 0),
    "After Table": (4, _INK, False, 0, 4),
    "Footer": (8.5, _MUTED, False, 0, 0),
}
# What follows a border or shading among a paragraph's properties. Word insists on the order.
_AFTER_SHADING = ("w:tabs", "w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl")


def element(tag: str, attributes: str = "", inside: str = "") -> Any:
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inside}</w:{tag}>")


def set_up(file: WordFile) -> None:
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(22)
    page.top_margin = page.bottom_margin = Mm(25)
    page.different_first_page_header_footer = True
    for name, look in _PARAGRAPHS.items():
        _define(file, name, *look)
    _refine(file.styles)
    _number_headings(file)
    file.styles.element.append(_table_style())


def _define(
    file: WordFile, name: str, size: float, colour: str, bold: bool, before: int, after: int
) -> None:
    styles: Any = file.styles
    if name not in styles:
        added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith("toc"))
        added.base_style = styles["Caption" if name == "Table Caption" else "Normal"]
    style = styles[name]
    # The template's theme fonts, rules and tabs would win over what is set here.
    for old in style.element.xpath(
        "w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"
    ):
        old.getparent().remove(old)
    font, layout = style.font, style.paragraph_format
    # Every system has these, or fonts of the same widths, which the tables' columns count on.
    font.name, font.size = "Courier New" if name == "Code" else "Arial", Pt(size)
    font.color.rgb, font.bold = RGBColor.from_string(colour), bold
    layout.space_before, layout.space_after = Pt(before), Pt(after)
    layout.line_spacing = 1.12 if 10 <= size <= 11 and name != "Picture" else 1
    layout.widow_control = True


def _refine(styles: Any) -> None:
    def layout(name: str) -> Any:
        return styles[name].paragraph_format

    styles["TOC Heading"].base_style = styles["Normal"]
    for name in ("Table Caption", "Picture", "Aside"):
        layout(name).keep_with_next = True
    layout("Table Number").alignment = WD_ALIGN_PARAGRAPH.RIGHT
    layout("TOC Heading").page_break_before = True
    layout("Cover Line").left_indent, layout("Cover Line").first_line_indent = Mm(32), Mm(-32)
    layout("Footer").tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    stops = layout("toc 1").tab_stops
    stops.add_tab_stop(Mm(9))
    stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for name, colour in (("Quote", _LINE), ("Warning", _WARNING)):
        layout(name).left_indent = Mm(4)
        rule = f'<w:left w:val="single" w:sz="18" w:space="8" w:color="{colour}"/>'
        styles[name].element.pPr.insert_element_before(element("pBdr", "", rule), *_AFTER_SHADING)
    shading = element("shd", 'w:val="clear" w:color="auto" w:fill="FDF3DC"')
    styles["Warning"].element.pPr.insert_element_before(shading, *_AFTER_SHADING)


def _number_headings(file: WordFile) -> None:
    """Word counts them itself, so the numbers stay right when a section is added or cut."""
    levels = ""
    for depth, pattern in enumerate(("%1", "%1.%2")):
        levels += (
            f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
            f'<w:pStyle w:val="Heading{depth + 1}"/><w:lvlText w:val="{pattern}"/>'
            '<w:pPr><w:ind w:left="680" w:hanging="680"/></w:pPr></w:lvl>'
        )
    numbering = file.part.numbering_part.element
    numbering.insert(0, element("abstractNum", f'w:abstractNumId="{_HEADING_NUMBERING}"', levels))
    number = numbering.add_num(_HEADING_NUMBERING).numId
    for depth in range(2):
        own = file.styles[f"Heading {depth + 1}"].element.pPr.get_or_add_numPr()
        own.get_or_add_ilvl().val, own.get_or_add_numId().val = depth, number


def _table_style() -> Any:
    def rule(side: str, size: int, colour: str) -> str:
        return f'<w:{side} w:val="single" w:sz="{size}" w:space="0" w:color="{colour}"/>'

    padding = {"top": 45, "left": 80, "bottom": 45, "right": 80}
    margins = "".join(f'<w:{side} w:w="{size}" w:type="dxa"/>' for side, size in padding.items())
    return element(
        "style",
        'w:type="table" w:customStyle="1" w:styleId="ReportTable"',
        f'<w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>'
        f"{rule('top', 8, _INK)}{rule('bottom', 8, _INK)}{rule('insideH', 4, _LINE)}"
        f"</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
        '<w:tblStylePr w:type="firstRow"><w:tcPr>'
        f"<w:tcBorders>{rule('bottom', 4, _INK)}</w:tcBorders>"
        '<w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>',
    )
