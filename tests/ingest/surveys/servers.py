"""Exports in the layouts of ODK Central and KoboToolbox, from rows of invented answers."""

import csv
import io
import zipfile


def grid(rows):
    headers = list(dict.fromkeys(name for row in rows for name in row))
    return [headers, *([row.get(name, "") for name in headers] for row in rows)]


def _split(answers):
    repeats = {name: value for name, value in answers.items() if isinstance(value, list)}
    return {name: value for name, value in answers.items() if name not in repeats}, repeats


def central_files(*submissions):
    """A list among the answers is a repeat. `KEY`, `ReviewState`, `Edits` and the like may be given."""
    sheets = {"form.csv": []}

    def add(sheet, answers, added):
        own, repeats = _split(answers)
        row = own | added | own
        sheets.setdefault(sheet, []).append(row)
        for repeat, entries in repeats.items():
            for number, entry in enumerate(entries, 1):
                keys = {"PARENT_KEY": row["KEY"], "KEY": f"{row['KEY']}/{repeat}[{number}]"}
                add(f"form-{repeat}.csv", entry, keys)

    for number, answers in enumerate(submissions, 1):
        added = {"SubmissionDate": f"2025-03-{number:02}T10:00:00.000Z", "KEY": f"uuid:{number}", "Status": ""}
        add("form.csv", answers, added | {"ReviewState": "", "Edits": 0})
    files = {}
    for name, rows in sheets.items():
        csv.writer(text := io.StringIO()).writerows(grid(rows))
        files[name] = text.getvalue()
    return files


def central(*submissions):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in central_files(*submissions).items():
            archive.writestr(name, text)
    return content.getvalue()


def kobo(*submissions, has_root_uuid=True):
    """Sheets for a workbook. An edited submission is given its new `_uuid`."""
    sheets = {"Tree survey": []}

    def add(sheet, answers, added):
        own, repeats = _split(answers)
        rows = sheets.setdefault(sheet, [])
        rows.append(own | added | own | {"_index": (index := len(rows) + 1)})
        for repeat, entries in repeats.items():
            for entry in entries:
                add(repeat, entry, {"_parent_table_name": sheet, "_parent_index": index})

    for number, answers in enumerate(submissions, 1):
        added = {"_id": number, "_uuid": f"u{number}", "_submission_time": f"2025-03-{number:02} 10:00:00"}
        root = {"meta/rootUuid": f"uuid:u{number}"} if has_root_uuid else {}
        add("Tree survey", answers, added | root | {"_validation_status": ""})
    return {name: grid(rows) for name, rows in sheets.items()}


def tree(dbh=20, **more):
    return {"species": "Inga edulis", "dbh": dbh} | more


def plot(*trees, name="P1", **more):
    return {"plot_id": name, "area_m2": 500, "tree": list(trees or [tree()])} | more
