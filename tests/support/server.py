"""A loopback server that can fail, and the real data in the layouts of the paper's public files."""

import gzip
import threading
from collections import Counter
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from radiosel.pipeline.downloads import FILES
from tests.support import read

EXPRESSION, CLINICAL = list(FILES)[-2:]


def paper_files(data):
    def dotted(table):
        return (
            table.rename(columns=lambda name: name.replace("-", "."))
            .rename_axis("attrib_name")
            .to_csv(sep="\t")
            .encode()
        )

    clinical = read(data / "lgg61/clinical.tsv").rename(columns={"os_days": "overall_survival", "os_event": "status"})
    files = {path.name: path.read_bytes() for path in [data / "lgg61/pc_scores.rda", *data.glob("gene_sets/*.gmt")]}
    expression = gzip.compress(dotted(read(data / "lgg61/expression_2127_genes.tsv")), 1)
    return files | {EXPRESSION: expression, CLINICAL: dotted(clinical.T)}


@contextmanager
def serving(files, faults=None):
    """``faults`` lists, by file, what its first requests meet. Gives the address and a count of the requests."""
    requests = Counter()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.lstrip("/")
            fault = dict(enumerate((faults or {}).get(name, []))).get(requests[name])
            requests[name] += 1
            if fault == "busy" or name not in files:
                return self.send_error(503 if fault else 404)
            content = {"page": b"<!DOCTYPE html>Log in", "altered": files[name] + b"x"}.get(fault, files[name])
            self.send_response(200)
            if fault != "cut unannounced":
                self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            return self.wfile.write(content[: len(content) // 2] if fault and "cut" in fault else content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()
