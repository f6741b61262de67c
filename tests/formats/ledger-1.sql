-- A ledger of format 1, as dumped by sqlite3.
PRAGMA application_id = 2054376551;
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE notices (id INTEGER PRIMARY KEY, registrar TEXT COLLATE NOCASE, recipients TEXT,  date TEXT, problems INTEGER, repairs INTEGER, file TEXT, state TEXT);
INSERT INTO notices VALUES(1,'Alpha','noc@alpha.test','2026-12-04',2,0,'/var/lib/zonesweep/notices/2026-12-04-alpha-1b005e44.eml','written');
CREATE TABLE told (domain TEXT, kind TEXT, notice INTEGER REFERENCES notices,  PRIMARY KEY (domain, kind)) WITHOUT ROWID;
INSERT INTO told VALUES('a.example','server_lame',1);
INSERT INTO told VALUES('b.example','server_lame',1);
CREATE TABLE pending (domain TEXT, kind TEXT, repaired INTEGER);
CREATE TABLE last_night (as_of INTEGER);
INSERT INTO last_night VALUES(1796349600);
CREATE TABLE last_down (domain TEXT PRIMARY KEY, certain INTEGER) WITHOUT ROWID;
INSERT INTO last_down VALUES('a.example',1);
INSERT INTO last_down VALUES('b.example',1);
CREATE INDEX under_way ON notices (state) WHERE state IN ('drafting', 'ready', 'sending');
COMMIT;
