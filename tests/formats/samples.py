"""One small graph in every format."""

from decimal import Decimal

EDGES = [(1, 2, Decimal("1.5")), (2, 3, Decimal("1200.25")), (1, 3, 2000), (3, 4, 0)]
ROWS = ["1 2 1.5", "2 3 1200.25", "1 3 2000", "3 4 0"]


def lines(*parts):
    return "\n".join(parts) + "\n"


def separated(separator):
    return [row.replace(" ", separator) for row in ROWS]


SAMPLES = {
    "g.gr": lines("c für Köln", "p sp 4 4", *(f"a {row}" for row in ROWS)),
    "g.mtx": lines("%%MatrixMarket matrix coordinate real general", "% für Köln", "4 4 4", *ROWS),
    "g.tntp": lines(
        *("<NUMBER OF NODES> 4", "<NUMBER OF LINKS> 4", "<END OF METADATA>", "~ für Köln"),
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;",
        *("\t{}\t{}\t99\t7\t{}\t;".format(*row.split()) for row in ROWS),
    ),
    "g.graphml": lines(
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><!-- für Köln -->',
        '<key id="w" for="edge" attr.name="length" attr.type="string"/>',
        '<graph edgedefault="directed">',
        *(
            '<edge source="{}" target="{}"><data key="w">{}</data></edge>'.format(*r.split())
            for r in ROWS
        ),
        "</graph></graphml>",
    ),
    "g.txt": lines("# für Köln", *ROWS),
    "g.csv": lines("source,target,weight", *separated(",")),
    "g.tsv": lines(*separated("\t")),
}
