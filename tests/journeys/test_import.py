"""An untidy workbook, a mended mapping, a choice about ties, and a dashboard."""

import io

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.exchange.workbooks import untidy
from tests.journeys.steps import press, see, sign_in


def test_an_untidy_workbook_reaches_a_dashboard(site, device, tmp_path):
    book = load_workbook(io.BytesIO(untidy("Panellist")))
    book["Answers"]["E9"] = 47
    book.save(file := tmp_path / "Pump study.xlsx")
    page = device()
    sign_in(page, site)
    press(page, "Import a study")

    page.get_by_label("Files").set_input_files(file)
    see(page, "row 3: no column for expert")
    expect(page.get_by_role("button", name="Import")).to_have_count(0)
    page.get_by_label("Panellist").select_option("Expert")
    see(page, "row 9: Expert Ex 2, variable Année 2: the 50% quantile (47) equals")
    page.get_by_label("Tied quantiles").select_option("Set the tied values slightly apart")
    see(page, "Ready to import 2 experts and 3 variables")
    page.get_by_label("Gap").fill("3")
    page.get_by_label("Gap").press("Enter")
    see(page, "set apart by 3% of the answer's width")
    # Straight from the field, and as slowly as a hand: one click must do.
    page.get_by_label("Gap").fill("2")
    page.get_by_role("button", name="Import").click(delay=300)

    see(page, "Imported 2 experts and 3 variables")
    see(page, "The pool on the seeds")
    # 47 * (47 / 90)^0.02, the low value that was set apart.
    expect(page.get_by_role("row", name="Année 2")).to_contain_text("46.4")


def test_a_hasty_user_loses_nothing_and_imports_once(site, device, tmp_path):
    for name in "AB":
        rows = "variable,scale,q5,q50,q95,Wahr,Mass\nV,uni,1,2,4,3,kg\n"
        (tmp_path / f"{name}.csv").write_text(rows)
    page = device()
    sign_in(page, site)
    press(page, "Import a study")
    files = page.get_by_label("Files")
    files.set_input_files(tmp_path / "A.csv")
    with page.expect_file_chooser() as chooser:
        press(page, "Add more files")
    chooser.value.set_files(tmp_path / "B.csv")
    see(page, "2 files: A.csv, B.csv")
    with page.expect_file_chooser():
        files.click()
    files.dispatch_event("cancel")

    # The second change is made before the preview of the first can arrive.
    page.evaluate("""() => {
        for (const [title, value] of [["Mass", "unit"], ["Wahr", "realization"]]) {
            const select = document.querySelector(`[name="column:${title}"]`);
            select.value = value;
            select.dispatchEvent(new Event("change", { bubbles: true }));
        }
    }""")
    expect(page.get_by_role("row").filter(has_text="Seed")).to_contain_text("kg")

    page.get_by_role("button", name="Import").evaluate("b => { b.click(); b.click(); }")
    see(page, "Imported 2 experts")
    page.goto(site.url)
    expect(page.locator("main a[href^='/studies/']")).to_have_count(1)
