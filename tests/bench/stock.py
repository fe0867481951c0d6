"""The benchmark's databases. Each is filled once, and every measurement gets a fresh copy."""

import shutil
from concurrent.futures import ProcessPoolExecutor

from bench import dataset, searches
from harness.database import SqliteDatabase
from harness.shops import SHOP
from harness.system import BUILD, hand_over

CONTRACTS = 100_000
LARGE = 10 * CONTRACTS


def _write_part(path, part):
    dataset.write_contracts(path, CONTRACTS, first_id=dataset.FIRST_ID + part * CONTRACTS)
    return path


class Stock:
    """Each build needs a folder of its own, since the storage formats differ."""

    def __init__(self, folder, build=BUILD):
        self.folder = folder
        self.build = build

    def adopt(self, database):
        database.build = self.build
        return database

    def fill(self, database, parts=range(1)):
        """The next file is written while one is imported."""
        with ProcessPoolExecutor(1) as writer:
            def begin(part):
                return writer.submit(_write_part, self.folder / f"part-{part}.jsonl", part)

            coming = begin(parts[0])
            for part in parts:
                source = coming.result()
                coming = part + 1 in parts and begin(part + 1)
                database.load(source, "--shop", SHOP)
                source.unlink()

    def fill_template(self, server):
        """Returns a function like fresh(), for PostgreSQL."""
        template = self.adopt(server.create())
        self.fill(template)
        template.sql("VACUUM ANALYZE")
        copies = []

        def fresh():
            while copies:
                server.drop(copies.pop())
            copies.append(self.adopt(server.create(template=template)))
            return copies[0]

        return fresh

    def _seed(self, count):
        path = self.folder / f"seed-{count}.db"
        if not path.exists():
            database = self.adopt(SqliteDatabase(self.folder / f"filling-{count}.db"))
            if count == CONTRACTS:
                self.fill(database)
                database.load(searches.needles(), "--shop", SHOP)
            else:
                shutil.copy(self._seed(CONTRACTS), database.path)
                self.fill(database, range(1, count // CONTRACTS))
            database.path.rename(path)
        return path

    def fresh(self, count=CONTRACTS):
        seed = self._seed(count)
        for old in self.folder.glob(f"work-{count}.db*"):
            old.unlink()
        database = self.adopt(SqliteDatabase(self.folder / f"work-{count}.db"))
        hand_over(shutil.copy(seed, database.path))
        return database
