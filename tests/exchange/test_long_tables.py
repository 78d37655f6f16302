"""A long file's rows are held packed, and read as a short one's do."""

import pytest

from elicit.errors import Refused
from elicit.exchange.formats.runs import RunColumns
from elicit.text import packing
from elicit.text.sources import Source

COLUMNS = RunColumns(["Flow"])


@pytest.fixture(autouse=True, params=[1, 100], ids=["packed", "plain"])
def _most_unpacked(request, monkeypatch):
    monkeypatch.setattr(packing, "MOST_UNPACKED", request.param)


def read(text):
    return COLUMNS.read(Source("runs.csv", text.encode()).table(COLUMNS.is_header), "runs.csv")


@pytest.mark.parametrize(
    "text",
    [
        'size,note,Flow\n1,"a, b",0.5\n# a remark\n2,,1.5\n\n3,c,2\nMean,,1\n',
        '"size" "Flow"\n"1" 1 0.5\n"2" 2 1.5\n"3" 3 2\n',
        "size;Flow\n1;0,5\nsize;Flow\n2;1,5\n3;2\n\nSource: the model\n",
    ],
)
def test_the_values_are_those_written(text):
    runs = read(text)
    assert (runs.names, runs.values.tolist()) == (["size", "Flow"], [[1, 2, 3], [0.5, 1.5, 2]])


def test_problems_name_their_rows_column_by_column():
    with pytest.raises(Refused) as refused:
        read("size,Flow\n1,2\n\n" + "1\n" * 8 + "x,3\n")
    places = [problem.split(":")[0] for problem in refused.value.problems]
    flow = [f"runs.csv, row {row}, column Flow" for row in range(4, 10)]
    assert places == ["runs.csv, row 12, column size", *flow]
    assert "and so on" in refused.value.problems[-1]
