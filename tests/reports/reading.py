"""Reads a page as a person would: its words, tables and links."""

from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.images, self.tags, self.tables = [], [], [], []
        self._words, self._cell = [], None
        self.feed(path.read_text("utf-8"))

    @property
    def text(self):
        return " ".join("".join(self._words).split())

    def table(self, heading):
        """The rows of the first table with a heading that starts so."""
        return next(t for t in self.tables if any(h.startswith(heading) for h in t[0]))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append(tag)
        self.links += [attributes[name] for name in ("href", "src") if name in attributes]
        if tag == "img":
            self.images.append(attributes["alt"])
        elif tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self._cell = len(self._words)

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.tables[-1][-1].append(" ".join("".join(self._words[self._cell :]).split()))

    def handle_data(self, data):
        if self.cdata_elem not in ("script", "style"):
            self._words.append(data)


def value(text):
    return float(text.replace("−", "-").replace(",", ""))


def dead_links(folder):
    return [
        (path.name, link)
        for path in folder.rglob("*.html")
        for link in Page(path).links
        if not link.startswith(("#", "data:")) and not (path.parent / link).is_file()
    ]
