"""A report's words and tables, read without a browser."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.builder = TreeBuilder()

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        if tag in ("meta", "link", "input"):
            self.builder.end(tag)

    def handle_endtag(self, tag):
        self.builder.end(tag)

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self.builder.data(data)


def text_of(element):
    return " ".join(" ".join(element.itertext()).split())


class Report:
    def __init__(self, path):
        parser = _Parser()
        parser.feed(path.read_text(encoding="utf-8"))
        self.main = parser.builder.close().find("body/main")
        top, *rest = self.main.findall("section")
        self.mood, self.lead, self.top = top.get("class").split()[1], text_of(top[0]), text_of(top)
        self.sections = {section.get("id"): text_of(section) for section in rest}

    @property
    def for_everyone(self):
        return " ".join([self.top, *(text for name, text in self.sections.items() if name != "specialists")])

    @property
    def lists(self):
        """By title, the cells of each row, or the names."""
        return {
            listing.get("data-title"): [
                [text_of(cell) for cell in item if cell.get("class") != "action"] if len(item) else text_of(item)
                for item in [*listing.iterfind("table/tbody/tr"), *listing.iterfind("ul/li")]
            ]
            for listing in self.main.iterfind(".//div[@class='listing']")
        }

    def rows(self, title):
        (found,) = [rows for own, rows in self.lists.items() if own.startswith(title)]
        return found
