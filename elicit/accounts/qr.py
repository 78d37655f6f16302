import segno
from django.utils.safestring import SafeString, mark_safe


def qr_code(content: str, title: str) -> SafeString:
    code = segno.make(content, error="m")
    return mark_safe(code.svg_inline(omitsize=True, light="#fff", title=title))
