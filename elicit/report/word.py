"""The report as a Word file."""

import io
from typing import Any

import docx
from django.utils import timezone
from docx.document import Document as WordFile
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.oxml.shape import CT_Inline
from docx.shared import Emu, Pt
from docx.text.paragraph import Paragraph

from elicit.charts.drawing import shorten
from elicit.report.document import Document, Grid, Heading, Picture, Text
from elicit.report.pictures import as_png
from elicit.report.word_styles import TEXT_HEIGHT, TEXT_WIDTH, element, set_up
from elicit.report.word_tables import table_element

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_STYLES = {
    "body": "Normal",
    "aside": "Aside",
    "bullet": "List Bullet",
    "warning": "Warning",
    "quote": "Quote",
    "code": "Code",
}
_POINTS_PER_PIXEL = 0.7


def as_word(document: Document) -> bytes:
    file = docx.Document()
    set_up(file)
    _describe(file, document)
    body = _Body(file)
    body.front_matter(document)
    for block in document.blocks:
        match block:
            case Heading():
                body.heading(block)
            case Text():
                body.text(block)
            case Grid():
                body.grid(block)
            case Picture():
                body.picture(block)
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()


class _Body:
    def __init__(self, file: WordFile) -> None:
        self.file = file
        # The library would search all styles again for each paragraph.
        self._style_ids = {style.name: style.style_id for style in file.styles}
        # And the whole body, for its end and for each picture's id.
        self._end = file.element.body.sectPr

    def paragraph(self, style: str, text: str = "") -> Paragraph:
        added = Paragraph(element("p"), self.file._body)
        self._end.addprevious(added._p)
        if text:
            added.add_run(text)
        added._p.style = self._style_ids[style]
        return added

    def front_matter(self, document: Document) -> None:
        self.paragraph("Title", document.title)
        self.paragraph("Subtitle", document.subtitle)
        for label, value in document.facts:
            line = self.paragraph("Cover Line")
            line.add_run(f"{label}\t", "Strong")
            line.add_run(value)
        self.paragraph("TOC Heading", "Contents")
        self._contents(document.contents)
        footer = self.file.sections[0].footer.paragraphs[0]
        footer.add_run(f"{shorten(document.title, 90)}\t")
        _field(footer, "PAGE", "2")

    def heading(self, block: Heading) -> None:
        added = self.paragraph(f"Heading {block.level}")
        if block.level > 1:
            added.add_run(block.text)
            return
        mark = f'w:id="{block.number}"'
        added._p.append(element("bookmarkStart", f'{mark} w:name="{_bookmark(block)}"'))
        added.add_run(block.text)
        added._p.append(element("bookmarkEnd", mark))
        if block.number == "1":
            added.paragraph_format.page_break_before = True

    def text(self, block: Text) -> None:
        added = self.paragraph(_STYLES[block.style])
        if block.lead:
            added.add_run(f"{block.lead} ").bold = True
        added.add_run(block.text)

    def grid(self, block: Grid) -> None:
        caption = self._caption("Table Caption", "Table", block)
        caption._p.addnext(table_element(block))
        self.paragraph("After Table")

    def picture(self, block: Picture) -> None:
        width, height = (Pt(size * _POINTS_PER_PIXEL) for size in (block.width, block.height))
        fit = min(1, TEXT_WIDTH / width, 0.9 * TEXT_HEIGHT / height)
        run = self.paragraph("Picture").add_run()
        relation, image = self.file.part.get_or_add_image(io.BytesIO(as_png(block.svg)))
        size = image.scaled_dimensions(Emu(round(width * fit)))
        inline = CT_Inline.new_pic_inline(block.number, relation, image.filename, *size)
        inline.docPr.set("descr", block.caption)
        run._r.add_drawing(inline)
        self._caption("Caption", "Figure", block)

    def _caption(self, style: str, kind: str, block: Grid | Picture) -> Paragraph:
        added = self.paragraph(style, f"{kind} ")
        _field(added, f"SEQ {kind} \\* ARABIC", str(block.number))
        added.add_run(".")
        for run in added.runs:
            run.bold = True
        added.add_run(f" {block.caption}")
        return added

    def _contents(self, headings: list[Heading]) -> None:
        """Page references, filled in on opening. LibreOffice would leave a TOC field blank."""
        for heading in headings:
            line = self.paragraph("toc 1")
            line.add_run(f"{heading.number}\t{heading.text}\t")
            _field(line, f"PAGEREF {_bookmark(heading)} \\h", "")


def _bookmark(heading: Heading) -> str:
    return f"_Ref9000{heading.number}"


def _field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    _mark(paragraph, "begin")
    paragraph.add_run()._r.append(element("instrText", 'xml:space="preserve"', f" {instruction} "))
    _mark(paragraph, "separate")
    paragraph.add_run(shown)
    _mark(paragraph, "end")


def _mark(paragraph: Paragraph, kind: str) -> None:
    paragraph.add_run()._r.append(element("fldChar", f'w:fldCharType="{kind}"'))


def _describe(file: WordFile, document: Document) -> None:
    """No person is named in the file's properties, and nothing of the template's stays there."""
    properties = file.core_properties
    properties.title, properties.subject = document.title[:255], document.subtitle
    properties.author = properties.last_modified_by = properties.comments = ""
    properties.created = properties.modified = timezone.now()
    package: Any = file.part.package
    for key, relation in list(package.rels.items()):
        if relation.reltype == RELATIONSHIP_TYPE.THUMBNAIL:
            del package.rels[key]
    compatibility = file.settings.element.find(qn("w:compat"))
    for setting in compatibility.findall(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    compatibility.addprevious(element("updateFields", 'w:val="true"'))
    for language in file.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), "en-GB")
