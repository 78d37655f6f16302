from elicit.report.document import Entry, Grid, Row
from elicit.report.word_tables import table_element

# Arial's widths for H, A, N, D, O, V, E and R, in thousandths of an em.
HANDOVER = 722 + 667 + 722 + 722 + 778 + 667 + 667 + 722
EM, MARGINS = 180, 160


def test_a_code_in_capitals_has_room_beside_a_long_question():
    def row(*texts):
        return Row([Entry(text, "", numeric=False) for text in texts])

    grid = Grid(1, "Seeds", row("Code", "Question"), [row("HANDOVER", "How long? " * 30)])
    first = table_element(grid).tblGrid.gridCol_lst[0]
    assert first.w.twips >= HANDOVER * EM / 1000 + MARGINS
