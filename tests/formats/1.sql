PRAGMA application_id = 1398031696;
PRAGMA user_version = 1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE _format_history(
             version int4 PRIMARY KEY,
             name VARCHAR(255),
             applied_on VARCHAR(255),
             checksum VARCHAR(255));
INSERT INTO _format_history VALUES(1,'tables','2026-12-19T00:29:25.553745012Z','162780975741283516');
CREATE TABLE _type (
  id INTEGER PRIMARY KEY,
  entity TEXT NOT NULL, -- table names, sorted and joined by +
  keywords TEXT, -- as Part 21 writes them: POINT, or (CURVE RATIONAL_CURVE)
  former_keywords TEXT, -- what a migration changed them from
  former_schema TEXT -- the fingerprint of the schema under which they were so
) STRICT;
INSERT INTO _type VALUES(1,'a','A',NULL,NULL);
INSERT INTO _type VALUES(2,'b','B',NULL,NULL);
INSERT INTO _type VALUES(3,'c','C',NULL,NULL);
INSERT INTO _type VALUES(4,'a+d+e','(A D E)',NULL,NULL);
INSERT INTO _type VALUES(5,'f','F',NULL,NULL);
INSERT INTO _type VALUES(6,'!z','!Z',NULL,NULL);
CREATE TABLE _instance (
  _id INTEGER PRIMARY KEY, -- the file's base plus the instance's number
  type INTEGER REFERENCES _type DEFERRABLE INITIALLY DEFERRED,
  line INTEGER
) STRICT;
INSERT INTO _instance VALUES(1,1,2);
INSERT INTO _instance VALUES(2,2,3);
INSERT INTO _instance VALUES(3,3,4);
INSERT INTO _instance VALUES(4,4,5);
INSERT INTO _instance VALUES(5,5,6);
INSERT INTO _instance VALUES(1000001,1,2);
INSERT INTO _instance VALUES(1000003,1,4);
CREATE TABLE _file (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  path TEXT NOT NULL UNIQUE,
  base INTEGER NOT NULL UNIQUE,
  last_id INTEGER NOT NULL,
  highest_number INTEGER NOT NULL, -- that it defines or refers to
  instances INTEGER NOT NULL,
  size INTEGER NOT NULL,
  sha256 TEXT NOT NULL, -- of the content, unpacked
  encoding TEXT NOT NULL,
  encoding_guessed INTEGER NOT NULL,
  imported_under INTEGER NOT NULL, -- a version of _schema
  schema_name TEXT,
  description TEXT, -- JSON array
  implementation_level TEXT,
  original_name TEXT,
  time_stamp TEXT,
  author TEXT, -- JSON array
  organization TEXT, -- JSON array
  preprocessor_version TEXT,
  originating_system TEXT,
  authorization TEXT,
  schemas TEXT, -- JSON array
  header TEXT NOT NULL -- every header entity, in Part 21 syntax
) STRICT;
INSERT INTO _file VALUES(1,'stdin','4b8dacb7789e2c56/stdin',0,999999,5,5,374,'4b8dacb7789e2c56ae61a76eb33ee88850ea28f33568b71af4db5f5035152479','utf-8',0,1,'STORAGE',NULL,NULL,'n','','["a"]',NULL,NULL,NULL,NULL,'["STORAGE"]',replace('FILE_NAME(''n'','''',(''a''));\nFILE_SCHEMA((''STORAGE''));\n','\n',char(10)));
INSERT INTO _file VALUES(2,'stdin','e45540947ae26920/stdin',1000000,9223372036854775807,9,2,212,'e45540947ae2692006b12bb9f3ac3d36ae825d5182dd0fdc23ba32fbd71f95ad','utf-8',0,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'');
CREATE TABLE _problem (
  file INTEGER NOT NULL REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  line INTEGER,
  step_id INTEGER,
  kind TEXT NOT NULL,
  message TEXT NOT NULL
) STRICT;
INSERT INTO _problem VALUES(2,2,1,'syntax','a string holds an apostrophe that is not doubled');
INSERT INTO _problem VALUES(2,3,1,'duplicate_id','#1 is defined again; the first definition counts');
INSERT INTO _problem VALUES(2,3,2,'syntax','cannot read `#2=A(''open)`: a string is not closed; it is kept in _fragment');
INSERT INTO _problem VALUES(1,3,2,'set_aside','b.gone has no place in the schema; 5 is kept in _aside');
INSERT INTO _problem VALUES(1,4,3,'required_value','c.grid has $ among its elements');
INSERT INTO _problem VALUES(1,6,5,'not_a_number','f.rows should be LIST [0:?] OF ARRAY [1:2] OF OPTIONAL m but has -1.#IND');
CREATE TABLE _aside (
  _id INTEGER NOT NULL,
  reason TEXT NOT NULL, -- misfit, omitted, extra, unknown or retired
  part TEXT, -- with pos, where an extra or unknown value stood
  pos INTEGER,
  entity TEXT, -- with attribute, what the value was declared as
  attribute TEXT,
  value TEXT -- in Part 21 syntax
) STRICT;
INSERT INTO _aside VALUES(2,'retired',NULL,NULL,'b','gone','5');
INSERT INTO _aside VALUES(5,'misfit',NULL,NULL,'f','rows','((1.0,$),(-1.#IND,nan))');
CREATE TABLE _fragment (
  file INTEGER NOT NULL REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  line INTEGER,
  kind TEXT NOT NULL, -- anchor, reference, data, duplicate, unreadable, header or outside
  number INTEGER, -- that a reference defines
  text TEXT NOT NULL
) STRICT;
INSERT INTO _fragment VALUES(1,1,'data',NULL,'DATA');
INSERT INTO _fragment VALUES(2,1,'anchor',NULL,'<a>=#1{t:''x''}');
INSERT INTO _fragment VALUES(2,1,'reference',9,'#9=<b.stp#a>');
INSERT INTO _fragment VALUES(2,2,'data',NULL,'DATA(''d'',(''STORAGE''))');
INSERT INTO _fragment VALUES(2,3,'duplicate',NULL,'#1=!Z(#9)');
INSERT INTO _fragment VALUES(2,3,'data',NULL,'DATA');
INSERT INTO _fragment VALUES(2,3,'unreadable',NULL,'#2=A(''open)');
INSERT INTO _fragment VALUES(2,4,'outside',NULL,'SIGNATURE c2ln ENDSEC;');
CREATE TABLE _section (
  _id INTEGER PRIMARY KEY,
  section INTEGER NOT NULL
) STRICT;
INSERT INTO _section VALUES(1000003,1);
CREATE TABLE _schema (
  version INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  is_strict INTEGER NOT NULL,
  is_complete INTEGER NOT NULL, -- whether every table exists, needed or not
  fingerprint TEXT NOT NULL,
  applied_on TEXT NOT NULL,
  renames TEXT,
  sql TEXT -- that led here from the version before
) STRICT;
INSERT INTO _schema VALUES(1,'storage',0,0,'e38cdfd55c5c43ccc31dd4514ff84f64edc8e1e0d703ee6d3eb26c79b960942e','2026-12-19T00:29:25Z',NULL,NULL);
INSERT INTO _schema VALUES(2,'storage',0,0,'00c1460d047a2c98f1523810373c362ca86332e364e9bb1001af0b442415b5fd','2026-12-19T00:29:25Z',NULL,replace('-- From the schema storage to storage\n\nCREATE TABLE temp."_new.b" ("_id", "i", "r", "q", "t", "u", "bits", "item");\nINSERT INTO temp."_new.b"\nSELECT _id,\n  "i",\n  "r",\n  "q",\n  "t",\n  "u",\n  "bits",\n  "item"\nFROM "b" AS owner;\nDROP VIEW IF EXISTS "v_b";\nDROP TABLE "b";\nCREATE TABLE "b" (\n  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,\n  "i" INTEGER, -- INTEGER\n  "r" REAL, -- m\n  "q" ANY, -- NUMBER\n  "t" INTEGER, -- BOOLEAN\n  "u" ANY, -- LOGICAL\n  "bits" TEXT, -- BINARY(8)\n  "item" TEXT -- g\n) STRICT;\nINSERT INTO "b" SELECT * FROM temp."_new.b";\nDROP TABLE temp."_new.b";\nCREATE VIEW "v_b" AS\nSELECT\n  "b"."_id" AS "_id",\n  "b"."i" AS "i",\n  "b"."r" AS "r",\n  "b"."q" AS "q",\n  "b"."t" AS "t",\n  "b"."u" AS "u",\n  "b"."bits" AS "bits",\n  "b"."item" AS "item"\nFROM "b";\nDELETE FROM "_attribute" WHERE ("entity", "attribute") IN (VALUES\n  (''b'', ''gone''),\n  (''b'', ''i''),\n  (''b'', ''r''),\n  (''b'', ''q''),\n  (''b'', ''t''),\n  (''b'', ''u''),\n  (''b'', ''bits''),\n  (''b'', ''item''));\nINSERT INTO "_attribute" ("entity", "attribute", "pos", "express_name", "type", "is_optional", "column_name", "link_table") VALUES\n  (''b'', ''i'', 0, ''i'', ''INTEGER'', 0, ''i'', NULL),\n  (''b'', ''r'', 1, ''r'', ''m'', 0, ''r'', NULL),\n  (''b'', ''q'', 2, ''q'', ''NUMBER'', 0, ''q'', NULL),\n  (''b'', ''t'', 3, ''t'', ''BOOLEAN'', 0, ''t'', NULL),\n  (''b'', ''u'', 4, ''u'', ''LOGICAL'', 0, ''u'', NULL),\n  (''b'', ''bits'', 5, ''bits'', ''BINARY(8)'', 0, ''bits'', NULL),\n  (''b'', ''item'', 6, ''item'', ''g'', 0, ''item'', NULL);\n','\n',char(10)));
CREATE TABLE _schema_source (
  version INTEGER NOT NULL REFERENCES _schema DEFERRABLE INITIALLY DEFERRED,
  pos INTEGER NOT NULL,
  name TEXT NOT NULL,
  text TEXT NOT NULL,
  PRIMARY KEY (version, pos)
) STRICT;
INSERT INTO _schema_source VALUES(1,0,'first.exp',replace('SCHEMA storage;\nTYPE l = STRING(8); END_TYPE;\nTYPE m = REAL; END_TYPE;\nTYPE n = m; END_TYPE;\nTYPE g = ENUMERATION OF (x, y); END_TYPE;\nTYPE rs = LIST OF a; END_TYPE;\nTYPE ms = LIST OF m; END_TYPE;\nTYPE plain = SELECT (l, m, n, g, ms); END_TYPE;\nTYPE mixed = SELECT (plain, a); END_TYPE;\nTYPE wide = EXTENSIBLE SELECT (mixed, rs); END_TYPE;\nTYPE ws = SET OF wide; END_TYPE;\nTYPE deep = SELECT (ws, b); END_TYPE;\nENTITY a SUPERTYPE OF (ONEOF (c, d) ANDOR e); text : OPTIONAL l; UNIQUE text; END_ENTITY;\nENTITY b; gone : OPTIONAL INTEGER; i : INTEGER; r : m; q : NUMBER; t : BOOLEAN; u : LOGICAL; bits : BINARY(8); item : g; END_ENTITY;\nENTITY c SUBTYPE OF (a); one : a; many : SET [1:3] OF a; grid : LIST OF LIST OF a; END_ENTITY;\nENTITY d SUBTYPE OF (a); DERIVE SELF\a.text : l := ''d''; END_ENTITY;\nENTITY e SUBTYPE OF (a); p : plain; s : mixed; w : wide; INVERSE user : SET OF c FOR one; END_ENTITY;\nENTITY f; rows : LIST OF ARRAY [1:2] OF OPTIONAL m; ps : LIST OF plain; all : LIST OF wide; z : deep; END_ENTITY;\nEND_SCHEMA;\n','\n',char(10)));
INSERT INTO _schema_source VALUES(2,0,'storage.exp',replace('SCHEMA storage;\nTYPE l = STRING(8); END_TYPE;\nTYPE m = REAL; END_TYPE;\nTYPE n = m; END_TYPE;\nTYPE g = ENUMERATION OF (x, y); END_TYPE;\nTYPE rs = LIST OF a; END_TYPE;\nTYPE ms = LIST OF m; END_TYPE;\nTYPE plain = SELECT (l, m, n, g, ms); END_TYPE;\nTYPE mixed = SELECT (plain, a); END_TYPE;\nTYPE wide = EXTENSIBLE SELECT (mixed, rs); END_TYPE;\nTYPE ws = SET OF wide; END_TYPE;\nTYPE deep = SELECT (ws, b); END_TYPE;\nENTITY a SUPERTYPE OF (ONEOF (c, d) ANDOR e); text : OPTIONAL l; UNIQUE text; END_ENTITY;\nENTITY b; i : INTEGER; r : m; q : NUMBER; t : BOOLEAN; u : LOGICAL; bits : BINARY(8); item : g; END_ENTITY;\nENTITY c SUBTYPE OF (a); one : a; many : SET [1:3] OF a; grid : LIST OF LIST OF a; END_ENTITY;\nENTITY d SUBTYPE OF (a); DERIVE SELF\a.text : l := ''d''; END_ENTITY;\nENTITY e SUBTYPE OF (a); p : plain; s : mixed; w : wide; INVERSE user : SET OF c FOR one; END_ENTITY;\nENTITY f; rows : LIST OF ARRAY [1:2] OF OPTIONAL m; ps : LIST OF plain; all : LIST OF wide; z : deep; END_ENTITY;\nEND_SCHEMA;\n','\n',char(10)));
CREATE TABLE _entity (
  entity TEXT PRIMARY KEY, -- the name of its table
  express_name TEXT NOT NULL,
  module TEXT NOT NULL,
  is_abstract INTEGER NOT NULL,
  view_name TEXT NOT NULL
) STRICT, WITHOUT ROWID;
INSERT INTO _entity VALUES('a','a','storage',0,'v_a');
INSERT INTO _entity VALUES('b','b','storage',0,'v_b');
INSERT INTO _entity VALUES('c','c','storage',0,'v_c');
INSERT INTO _entity VALUES('d','d','storage',0,'v_d');
INSERT INTO _entity VALUES('e','e','storage',0,'v_e');
INSERT INTO _entity VALUES('f','f','storage',0,'v_f');
CREATE TABLE _supertype (
  entity TEXT,
  supertype TEXT,
  pos INTEGER NOT NULL,
  PRIMARY KEY (entity, supertype)
) STRICT, WITHOUT ROWID;
INSERT INTO _supertype VALUES('c','a',0);
INSERT INTO _supertype VALUES('d','a',0);
INSERT INTO _supertype VALUES('e','a',0);
CREATE TABLE _attribute (
  entity TEXT,
  attribute TEXT,
  pos INTEGER NOT NULL,
  express_name TEXT NOT NULL,
  type TEXT NOT NULL,
  is_optional INTEGER NOT NULL,
  column_name TEXT,
  link_table TEXT,
  PRIMARY KEY (entity, attribute)
) STRICT, WITHOUT ROWID;
INSERT INTO _attribute VALUES('a','text',0,'text','l',1,'text',NULL);
INSERT INTO _attribute VALUES('b','bits',5,'bits','BINARY(8)',0,'bits',NULL);
INSERT INTO _attribute VALUES('b','i',0,'i','INTEGER',0,'i',NULL);
INSERT INTO _attribute VALUES('b','item',6,'item','g',0,'item',NULL);
INSERT INTO _attribute VALUES('b','q',2,'q','NUMBER',0,'q',NULL);
INSERT INTO _attribute VALUES('b','r',1,'r','m',0,'r',NULL);
INSERT INTO _attribute VALUES('b','t',3,'t','BOOLEAN',0,'t',NULL);
INSERT INTO _attribute VALUES('b','u',4,'u','LOGICAL',0,'u',NULL);
INSERT INTO _attribute VALUES('c','grid',2,'grid','LIST [0:?] OF LIST [0:?] OF a',0,'grid__count','c__grid');
INSERT INTO _attribute VALUES('c','many',1,'many','SET [1:3] OF a',0,'many__count','c__many');
INSERT INTO _attribute VALUES('c','one',0,'one','a',0,'one',NULL);
INSERT INTO _attribute VALUES('e','p',0,'p','plain',0,'p',NULL);
INSERT INTO _attribute VALUES('e','s',1,'s','mixed',0,'s',NULL);
INSERT INTO _attribute VALUES('e','w',2,'w','wide',0,NULL,'e__w');
INSERT INTO _attribute VALUES('f','all',2,'all','LIST [0:?] OF wide',0,'all__count','f__all');
INSERT INTO _attribute VALUES('f','ps',1,'ps','LIST [0:?] OF plain',0,'ps__count','f__ps');
INSERT INTO _attribute VALUES('f','rows',0,'rows','LIST [0:?] OF ARRAY [1:2] OF OPTIONAL m',0,'rows',NULL);
INSERT INTO _attribute VALUES('f','z',3,'z','deep',0,NULL,'f__z');
CREATE TABLE _select_member (
  select_type TEXT,
  member TEXT,
  PRIMARY KEY (select_type, member)
) STRICT, WITHOUT ROWID;
INSERT INTO _select_member VALUES('deep','b');
INSERT INTO _select_member VALUES('deep','ws');
INSERT INTO _select_member VALUES('mixed','a');
INSERT INTO _select_member VALUES('mixed','plain');
INSERT INTO _select_member VALUES('plain','g');
INSERT INTO _select_member VALUES('plain','l');
INSERT INTO _select_member VALUES('plain','m');
INSERT INTO _select_member VALUES('plain','ms');
INSERT INTO _select_member VALUES('plain','n');
INSERT INTO _select_member VALUES('wide','mixed');
INSERT INTO _select_member VALUES('wide','rs');
CREATE TABLE _enumeration_item (
  enumeration TEXT,
  item TEXT,
  PRIMARY KEY (enumeration, item)
) STRICT, WITHOUT ROWID;
INSERT INTO _enumeration_item VALUES('g','x');
INSERT INTO _enumeration_item VALUES('g','y');
CREATE TABLE IF NOT EXISTS "a" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "text" TEXT -- OPTIONAL l
) STRICT;
INSERT INTO a VALUES(1,'''\§åå🚀');
INSERT INTO a VALUES(3,NULL);
INSERT INTO a VALUES(4,NULL);
INSERT INTO a VALUES(1000001,'it''s');
INSERT INTO a VALUES(1000003,'');
CREATE TABLE IF NOT EXISTS "c" (
  "_id" INTEGER PRIMARY KEY REFERENCES "a" DEFERRABLE INITIALLY DEFERRED,
  "one" INTEGER REFERENCES "a" DEFERRABLE INITIALLY DEFERRED, -- a
  "many__count" INTEGER, -- SET [1:3] OF a
  "grid__count" INTEGER -- LIST [0:?] OF LIST [0:?] OF a
) STRICT;
INSERT INTO c VALUES(3,1,2,3);
CREATE TABLE IF NOT EXISTS "c__many" (
  "_id" INTEGER REFERENCES "c" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "a" DEFERRABLE INITIALLY DEFERRED, -- SET [1:3] OF a
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
INSERT INTO c__many VALUES(3,0,1,'a');
INSERT INTO c__many VALUES(3,1,4,'a+d+e');
CREATE TABLE IF NOT EXISTS "c__grid" (
  "_id" INTEGER REFERENCES "c" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "pos2" INTEGER,
  "target" INTEGER REFERENCES "a" DEFERRABLE INITIALLY DEFERRED, -- LIST [0:?] OF LIST [0:?] OF a
  PRIMARY KEY ("_id", "pos", "pos2")
) STRICT, WITHOUT ROWID;
INSERT INTO c__grid VALUES(3,0,0,1);
INSERT INTO c__grid VALUES(3,1,-1,NULL);
INSERT INTO c__grid VALUES(3,2,-2,NULL);
CREATE TABLE IF NOT EXISTS "d" (
  "_id" INTEGER PRIMARY KEY REFERENCES "a" DEFERRABLE INITIALLY DEFERRED
) STRICT;
INSERT INTO d VALUES(4);
CREATE TABLE IF NOT EXISTS "e" (
  "_id" INTEGER PRIMARY KEY REFERENCES "a" DEFERRABLE INITIALLY DEFERRED,
  "p" ANY, -- plain
  "p__type" TEXT,
  "s" ANY, -- mixed
  "s__type" TEXT,
  "s__ref" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED
) STRICT;
INSERT INTO e VALUES(4,1.0,'n',NULL,NULL,1);
CREATE TABLE IF NOT EXISTS "e__w" (
  "_id" INTEGER REFERENCES "e" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- wide
  "target_type" TEXT,
  "value" ANY,
  "value__type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
INSERT INTO e__w VALUES(4,0,1,'a',NULL,'rs');
INSERT INTO e__w VALUES(4,1,3,'c',NULL,'rs');
CREATE TABLE IF NOT EXISTS "f" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "rows" TEXT, -- LIST [0:?] OF ARRAY [1:2] OF OPTIONAL m
  "ps__count" INTEGER, -- LIST [0:?] OF plain
  "all__count" INTEGER -- LIST [0:?] OF wide
) STRICT;
INSERT INTO f VALUES(5,'[[1.0,null],[null,null]]',3,3);
CREATE TABLE IF NOT EXISTS "f__ps" (
  "_id" INTEGER REFERENCES "f" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- LIST [0:?] OF plain
  "target_type" TEXT,
  "value" ANY,
  "value__type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
INSERT INTO f__ps VALUES(5,0,NULL,NULL,'s','l');
INSERT INTO f__ps VALUES(5,1,NULL,NULL,'y','g');
INSERT INTO f__ps VALUES(5,2,NULL,NULL,'[1.0]','ms');
CREATE TABLE IF NOT EXISTS "f__all" (
  "_id" INTEGER REFERENCES "f" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "pos2" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- LIST [0:?] OF wide
  "target_type" TEXT,
  "value" ANY,
  "value__type" TEXT,
  PRIMARY KEY ("_id", "pos", "pos2")
) STRICT, WITHOUT ROWID;
INSERT INTO f__all VALUES(5,0,0,1,'a',NULL,NULL);
INSERT INTO f__all VALUES(5,1,0,NULL,NULL,2.0,'m');
INSERT INTO f__all VALUES(5,2,-1,NULL,NULL,NULL,'rs');
CREATE TABLE IF NOT EXISTS "f__z" (
  "_id" INTEGER REFERENCES "f" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- deep
  "target_type" TEXT,
  "value" ANY,
  "value__type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
INSERT INTO f__z VALUES(5,0,1,'a',NULL,'ws');
INSERT INTO f__z VALUES(5,1,NULL,NULL,'{"type":"l","value":"t"}','ws');
INSERT INTO f__z VALUES(5,2,NULL,NULL,'{"type":"rs","value":[{"ref":3}]}','ws');
CREATE TABLE _migration_history(
             version int4 PRIMARY KEY,
             name VARCHAR(255),
             applied_on VARCHAR(255),
             checksum VARCHAR(255));
INSERT INTO _migration_history VALUES(2,'storage','2026-12-19T00:29:25.664107654Z','2300078934233401389');
CREATE TABLE IF NOT EXISTS "b" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "i" INTEGER, -- INTEGER
  "r" REAL, -- m
  "q" ANY, -- NUMBER
  "t" INTEGER, -- BOOLEAN
  "u" ANY, -- LOGICAL
  "bits" TEXT, -- BINARY(8)
  "item" TEXT -- g
) STRICT;
INSERT INTO b VALUES(2,-1,0.002500000000000000052,7,1,'unknown','0F','x');
CREATE VIEW _instance_part AS
SELECT _id, part.value AS entity
FROM _instance
JOIN _type ON _type.id = _instance.type
JOIN json_each('["' || replace(_type.entity, '+', '","') || '"]') AS part;
CREATE INDEX "_index._file.name" ON _file (name COLLATE NOCASE);
CREATE INDEX "_index._file.path" ON _file (lower(replace(path, '\', '/')));
CREATE INDEX "_index._problem.file" ON _problem (file, step_id);
CREATE INDEX "_index._aside._id" ON _aside (_id);
CREATE INDEX "_index._fragment.file" ON _fragment (file);
CREATE VIEW report_files AS
SELECT
  name AS file,
  schema_name,
  originating_system,
  instances,
  (SELECT count(*) FROM _problem WHERE file = _file.id) AS problems,
  encoding,
  path,
  id AS file_id
FROM _file;
CREATE VIEW report_instances AS
SELECT _id, _file.name AS file, _id - base AS step_id, entity, line, _file.id AS file_id
FROM _instance
JOIN _file
  ON _id BETWEEN base AND last_id
  AND base = (SELECT max(below.base) FROM _file AS below WHERE below.base <= _id)
LEFT JOIN _type ON _type.id = _instance.type;
CREATE VIEW report_problems AS
SELECT _file.name AS file, line, step_id, kind, message, base + step_id AS _id
FROM _problem
JOIN _file ON _file.id = _problem.file;
CREATE VIEW report_migrations AS
SELECT version, name AS schema_name, applied_on, renames, sql
FROM _schema;
CREATE INDEX "_index.c.one" ON "c" ("one") WHERE "one" IS NOT NULL;
CREATE INDEX "_index.c__many.target" ON "c__many" ("target") WHERE "target" IS NOT NULL;
CREATE INDEX "_index.c__grid.target" ON "c__grid" ("target") WHERE "target" IS NOT NULL;
CREATE INDEX "_index.e.s__ref" ON "e" ("s__ref") WHERE "s__ref" IS NOT NULL;
CREATE INDEX "_index.e__w.target" ON "e__w" ("target") WHERE "target" IS NOT NULL;
CREATE INDEX "_index.f__ps.target" ON "f__ps" ("target") WHERE "target" IS NOT NULL;
CREATE INDEX "_index.f__all.target" ON "f__all" ("target") WHERE "target" IS NOT NULL;
CREATE INDEX "_index.f__z.target" ON "f__z" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_a" AS
SELECT
  "a"."_id" AS "_id",
  "a"."text" AS "text"
FROM "a";
CREATE VIEW "v_c" AS
SELECT
  "c"."_id" AS "_id",
  "a"."text" AS "text",
  "c"."one" AS "one",
  "c"."many__count" AS "many__count",
  "c"."grid__count" AS "grid__count"
FROM "c"
JOIN "a" ON "a"."_id" = "c"."_id";
CREATE VIEW "v_d" AS
SELECT
  "d"."_id" AS "_id",
  "a"."text" AS "text"
FROM "d"
JOIN "a" ON "a"."_id" = "d"."_id";
CREATE VIEW "v_e" AS
SELECT
  "e"."_id" AS "_id",
  "a"."text" AS "text",
  "e"."p" AS "p",
  "e"."p__type" AS "p__type",
  "e"."s" AS "s",
  "e"."s__type" AS "s__type",
  "e"."s__ref" AS "s__ref",
  "e__w"."value" AS "w",
  "e__w"."value__type" AS "w__type",
  "e__w"."target" AS "w__ref"
FROM "e"
JOIN "a" ON "a"."_id" = "e"."_id"
LEFT JOIN "e__w" ON "e__w"."_id" = "e"."_id" AND "e__w"."pos" = 0;
CREATE VIEW "v_f" AS
SELECT
  "f"."_id" AS "_id",
  "f"."rows" AS "rows",
  "f"."ps__count" AS "ps__count",
  "f"."all__count" AS "all__count",
  "f__z"."target" AS "z"
FROM "f"
LEFT JOIN "f__z" ON "f__z"."_id" = "f"."_id" AND "f__z"."pos" = 0 AND "f__z"."value__type" IS NULL;
CREATE VIEW "e__user" AS
SELECT "link"."one" AS "_id", "link"."_id" AS "target"
FROM "c" AS "link"
JOIN "e" AS "owner" ON "owner"."_id" = "link"."one";
CREATE VIEW "v_b" AS
SELECT
  "b"."_id" AS "_id",
  "b"."i" AS "i",
  "b"."r" AS "r",
  "b"."q" AS "q",
  "b"."t" AS "t",
  "b"."u" AS "u",
  "b"."bits" AS "bits",
  "b"."item" AS "item"
FROM "b";
COMMIT;
