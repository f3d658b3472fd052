SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.attendance_summary (
    "instanceId" character varying(16) NOT NULL COLLATE pg_catalog."C",
    "studentId" character varying(255) NOT NULL COLLATE pg_catalog."C",
    "studentName" text NOT NULL COLLATE pg_catalog."C",
    days double precision NOT NULL,
    value double precision NOT NULL
);
CREATE TABLE public.chunkwise_child_link (
    stream_key character varying(64) NOT NULL COLLATE pg_catalog."C",
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    attempt bigint NOT NULL,
    child_instance_id character varying(16) NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_cluster (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    swept_at bigint NOT NULL
);
CREATE TABLE public.chunkwise_context (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    scope character varying(16) NOT NULL COLLATE pg_catalog."C",
    name character varying(255) NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_correction (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    fingerprint character varying(32) NOT NULL COLLATE pg_catalog."C",
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    correction_instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    is_loaded boolean NOT NULL
);
CREATE TABLE public.chunkwise_deletion (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    upload_ids text NOT NULL COLLATE pg_catalog."C",
    stream_keys text NOT NULL COLLATE pg_catalog."C",
    deleted_at bigint NOT NULL
);
CREATE TABLE public.chunkwise_file (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    name character varying(255) NOT NULL COLLATE pg_catalog."C",
    path text NOT NULL COLLATE pg_catalog."C",
    size bigint NOT NULL,
    sha256 character varying(64) NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_inbox (
    name character varying(100) NOT NULL COLLATE pg_catalog."C",
    owner character varying(16) NOT NULL COLLATE pg_catalog."C",
    lease_until bigint NOT NULL,
    report text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_inbox_file (
    id character varying(64) NOT NULL COLLATE pg_catalog."C",
    inbox character varying(100) NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    revision character varying(16) NOT NULL COLLATE pg_catalog."C",
    version text COLLATE pg_catalog."C",
    sha256 character varying(64) COLLATE pg_catalog."C",
    execution_id character varying(16) COLLATE pg_catalog."C",
    launched_at bigint
);
CREATE TABLE public.chunkwise_input (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    file_index bigint NOT NULL,
    content_key character varying(64) COLLATE pg_catalog."C",
    loaded_by character varying(16) COLLATE pg_catalog."C",
    header_key character varying(64) COLLATE pg_catalog."C",
    column_map text COLLATE pg_catalog."C",
    description text COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_job_execution (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    attempt bigint NOT NULL,
    job_name character varying(255) NOT NULL COLLATE pg_catalog."C",
    launched_by character varying(255) COLLATE pg_catalog."C",
    status character varying(64) NOT NULL COLLATE pg_catalog."C",
    exit_code text NOT NULL COLLATE pg_catalog."C",
    exit_description text NOT NULL COLLATE pg_catalog."C",
    stop_requested boolean NOT NULL,
    parameters text NOT NULL COLLATE pg_catalog."C",
    upload_id character varying(16) COLLATE pg_catalog."C",
    files text NOT NULL COLLATE pg_catalog."C",
    request_key character varying(64) COLLATE pg_catalog."C",
    request_hash character varying(64) COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    started_at bigint,
    ended_at bigint,
    launched_as_admin boolean,
    purpose character varying(16) COLLATE pg_catalog."C",
    subject_id character varying(16) COLLATE pg_catalog."C",
    subject_instance_id character varying(16) COLLATE pg_catalog."C",
    launch_context text COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_job_instance (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    job_name character varying(255) NOT NULL COLLATE pg_catalog."C",
    identity_hash character varying(64) COLLATE pg_catalog."C",
    parent_id character varying(16) COLLATE pg_catalog."C",
    created_at bigint NOT NULL
);
CREATE TABLE public.chunkwise_log (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    execution_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    id character varying(32) NOT NULL COLLATE pg_catalog."C",
    logged_at bigint NOT NULL,
    level character varying(16) NOT NULL COLLATE pg_catalog."C",
    step text COLLATE pg_catalog."C",
    message text NOT NULL COLLATE pg_catalog."C",
    stack text COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_migration (
    name character varying(255) NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_notification (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    instance_id character varying(16) COLLATE pg_catalog."C",
    execution_id character varying(16) COLLATE pg_catalog."C",
    endpoint character varying(255) NOT NULL COLLATE pg_catalog."C",
    type character varying(64) NOT NULL COLLATE pg_catalog."C",
    body text NOT NULL COLLATE pg_catalog."C",
    attempts bigint NOT NULL,
    created_at bigint NOT NULL,
    next_attempt_at bigint,
    delivered_at bigint,
    last_problem text COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_reject (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    step text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    file text COLLATE pg_catalog."C",
    layout character varying(64) NOT NULL COLLATE pg_catalog."C",
    record text NOT NULL COLLATE pg_catalog."C",
    uncommitted_in character varying(64) COLLATE pg_catalog."C",
    corrected_by character varying(16) COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_schedule (
    name character varying(255) NOT NULL COLLATE pg_catalog."C",
    revision character varying(16) NOT NULL COLLATE pg_catalog."C",
    source character varying(16) NOT NULL COLLATE pg_catalog."C",
    job_name character varying(255) NOT NULL COLLATE pg_catalog."C",
    rule text NOT NULL COLLATE pg_catalog."C",
    enabled boolean NOT NULL,
    next_run_at bigint,
    last_run_at bigint,
    last_execution_id character varying(16) COLLATE pg_catalog."C",
    last_problem text COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_step_execution (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    execution_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    attempt bigint NOT NULL,
    name character varying(255) NOT NULL COLLATE pg_catalog."C",
    pass bigint NOT NULL,
    stream_key character varying(64) NOT NULL COLLATE pg_catalog."C",
    parent_key character varying(64) COLLATE pg_catalog."C",
    partition_state text COLLATE pg_catalog."C",
    version bigint NOT NULL,
    status character varying(64) NOT NULL COLLATE pg_catalog."C",
    exit_code text NOT NULL COLLATE pg_catalog."C",
    exit_description text NOT NULL COLLATE pg_catalog."C",
    read_count bigint NOT NULL,
    write_count bigint NOT NULL,
    filter_count bigint NOT NULL,
    read_skip_count bigint NOT NULL,
    process_skip_count bigint NOT NULL,
    write_skip_count bigint NOT NULL,
    commit_count bigint NOT NULL,
    rollback_count bigint NOT NULL,
    records_written bigint NOT NULL,
    records_filtered bigint NOT NULL,
    records_rejected bigint NOT NULL,
    checkpoint text NOT NULL COLLATE pg_catalog."C",
    warnings text NOT NULL COLLATE pg_catalog."C",
    progress double precision,
    started_at bigint,
    ended_at bigint
);
CREATE TABLE public.chunkwise_undo (
    name character varying(64) NOT NULL,
    instance_id character varying(16) NOT NULL
);
CREATE TABLE public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after (
    sku text,
    amount numeric,
    day date,
    chunkwise_id bigint NOT NULL,
    chunkwise_outcome text
);
ALTER TABLE public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after ALTER COLUMN chunkwise_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_aft_chunkwise_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before (
    sku text,
    amount numeric,
    day date,
    chunkwise_id bigint NOT NULL,
    chunkwise_outcome text
);
ALTER TABLE public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before ALTER COLUMN chunkwise_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_bef_chunkwise_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after (
    sku text,
    amount numeric,
    day date,
    chunkwise_id bigint NOT NULL,
    chunkwise_outcome text
);
ALTER TABLE public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after ALTER COLUMN chunkwise_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_aft_chunkwise_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before (
    sku text,
    amount numeric,
    day date,
    chunkwise_id bigint NOT NULL,
    chunkwise_outcome text
);
ALTER TABLE public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before ALTER COLUMN chunkwise_id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_bef_chunkwise_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.chunkwise_work (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    execution_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    job_name character varying(255) NOT NULL COLLATE pg_catalog."C",
    launched_by character varying(255) COLLATE pg_catalog."C",
    fence bigint NOT NULL,
    lease_until bigint,
    place bigint,
    takeovers bigint NOT NULL
);
CREATE TABLE public.claim_audit (
    "instanceId" character varying(16) NOT NULL COLLATE pg_catalog."C",
    "claimId" character varying(255) NOT NULL COLLATE pg_catalog."C",
    file text NOT NULL COLLATE pg_catalog."C",
    line integer NOT NULL,
    raw text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.claim_service (
    "instanceId" character varying(16) NOT NULL COLLATE pg_catalog."C",
    "claimId" character varying(255) NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    "serviceCode" text NOT NULL COLLATE pg_catalog."C",
    "memberId" text NOT NULL COLLATE pg_catalog."C",
    "serviceDate" date NOT NULL
);
CREATE TABLE public.employee (
    "instanceId" character varying(16) NOT NULL COLLATE pg_catalog."C",
    id character varying(255) NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    city text NOT NULL COLLATE pg_catalog."C",
    designation text NOT NULL COLLATE pg_catalog."C",
    "joiningYear" integer NOT NULL,
    "terminationYear" integer,
    tenure integer
);
CREATE TABLE public.note (
    sku text,
    note text
);
CREATE TABLE public.price (
    sku character varying(9) NOT NULL,
    amount numeric(6,1),
    note character varying(9)
);
CREATE TABLE public.stock (
    sku text NOT NULL,
    amount numeric,
    day date
);
INSERT INTO public.attendance_summary VALUES
	('1kakr64rd1cfi5bj', 's1', 'Student', 3, 3),
	('1kakr64rd1cfi5bj', 's2', 'Student', 7, 3);
INSERT INTO public.chunkwise_child_link VALUES
	('e0bc629d6e6d4e2998feeb694d87af5e', '1kakr6e3614ol67i', 1, '1kakr6eam32ir0kd'),
	('b079fbe8f6284cc0835076caaf354d38', '1kakr6fae3g1du3o', 1, '1kakr6fg3cganjpg');
INSERT INTO public.chunkwise_cluster VALUES
	('1kakr5uocbe3q73p', 1798143409643);
INSERT INTO public.chunkwise_context VALUES
	('1kakr60ld1fvdcem', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr61nr05a5h8i', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr62fj3sl89h7', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr67co6rbd5ie', 'job', 'isNew', 'true'),
	('1kakr6eam32ir0kd', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr6fg3cganjpg', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr6go2dqdsp0i', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr6go2dqdsp0i', 'sample', '1kakr6gp344r3jfo 000000000002', '[{"target":"Employee","json":"{\"id\":\"1\",\"name\":\"Name 1\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2001,\"terminationYear\":2020,\"tenure\":19}"}]'),
	('1kakr6go2dqdsp0i', 'sample', '1kakr6gp344r3jfo 000000000003', '[{"target":"Employee","json":"{\"id\":\"3\",\"name\":\"Name 3\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2003,\"terminationYear\":2020,\"tenure\":17}"},{"target":"Employee","json":"{\"id\":\"4\",\"name\":\"Name 4\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2004,\"terminationYear\":2020,\"tenure\":16}"}]'),
	('1kakr6go2dqdsp0i', 'sample', '1kakr6gp344r3jfo 000000000004', '[{"target":"Employee","json":"{\"id\":\"5\",\"name\":\"Name 5\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2005,\"terminationYear\":2020,\"tenure\":15}"},{"target":"Employee","json":"{\"id\":\"6\",\"name\":\"Name 6\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2006,\"terminationYear\":2020,\"tenure\":14}"}]'),
	('1kakr6go2dqdsp0i', 'sample', '1kakr6gp344r3jfo 000000000005', '[{"target":"Employee","json":"{\"id\":\"8\",\"name\":\"Name 8\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2008,\"terminationYear\":2020,\"tenure\":12}"}]'),
	('1kakr6go2dqdsp0i', 'sample', '1kakr6gp344r3jfo 000000000006', '[{"target":"Employee","json":"{\"id\":\"9\",\"name\":\"Name 9\",\"city\":\"Köln\",\"designation\":\"Engineer\",\"joiningYear\":2009,\"terminationYear\":2020,\"tenure\":11}"}]'),
	('1kakr6h2i3p50do2', 'header', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '[",",["id","name","city","designation","joiningYear","terminationYear"]]'),
	('1kakr6ibe3426ti9', 'job', 'isNew', 'true'),
	('1kakr6ibe3426ti9', 'journal', '748605372687cd2d824a182f8f4391c0be01065e728b6a12ee5bd668b8693977', '{"table":{"name":"stock"},"key":["sku"],"before":"chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before","after":"chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after","place":0}'),
	('1kakr6jf14a2iisv', 'job', 'isNew', 'false'),
	('1kakr6jf14a2iisv', 'journal', '007b3829503b54b562bcfeb269752dd007bde8eefa08c99cf1df2d84110645a0', '{"table":{"name":"stock"},"key":["sku"],"before":"chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before","after":"chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after","place":0}');
INSERT INTO public.chunkwise_correction VALUES
	('1kakr6h2i3p50do2', '3032b781d45ac7cf940e0584c0d3acde', '1kakr6i6q6arhrfs', '1kakr6ho30a930qp', true),
	('1kakr6h2i3p50do2', 'd95b1c7def177ac0320c73c434d03d96', '1kakr6i6q6arhrft', '1kakr6ho30a930qp', true);
INSERT INTO public.chunkwise_file VALUES
	('1kakr5vms11u1hlg', 'output.csv', 'output.csv', 20, '348910a5856a88aea1c9ab09775abdf5dd0bc4de5c0fe8f9a3ae575bbd1a41b3'),
	('1kakr61ev4tblk84', 'output.json', 'output.json', 1038, 'd462df1a88f1fdf206e0f17db51e3011b29188aa658f395641afdea29c05ce13'),
	('1kakr65tm4rb60n7', 'first.result.txt', 'first.result.txt', 94, 'dcf2f5fc57fff215db3baefb7a325a04f27265ab87c734cdaffd1adab9e3ca02');
INSERT INTO public.chunkwise_inbox VALUES
	('drop', '1kakr5vc504h40eo', 1798143434408, '{"lastPolledAt":1798143429612,"waiting":0,"isFailing":false,"lastProblem":null,"lastProblemAt":null,"job":"convert-file","from":"."}');
INSERT INTO public.chunkwise_inbox_file VALUES
	('d46bd842c2e1ef28c6645be2233a7df6dcf46c0378f9fac5f5d246ceab9a27aa', 'drop', '"dropped.json"', '1kakr5vnmfetvjpd', '73 1798143407974.7078 1798143407974.7078', '5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5', '1kakr5vms11u1hlf', 1798143409913);
INSERT INTO public.chunkwise_input VALUES
	('1kakr5vms11u1hlg', 0, NULL, NULL, NULL, NULL, '{"file":"dropped.json","sheets":[],"sheet":null,"columns":["n"],"sample":[["1"],["2"],["3"],["4"],["5"]],"wanted":[],"mapping":{"n":"n"},"suggestedMap":{}}'),
	('1kakr60ld1fvdcem', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr61ev4tblk84', 0, NULL, NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr61nr05a5h8i', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr60ld1fvdcel', NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr620k4gfbe9g', 0, NULL, NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr62fj3sl89h7', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr61nr05a5h8h', NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr63ok9kt5bam', 0, NULL, NULL, NULL, NULL, '{"file":"input.json","sheets":[],"sheet":null,"columns":["n"],"sample":[["1"],["2"]],"wanted":[],"mapping":{"n":"n"},"suggestedMap":{}}'),
	('1kakr64rd1cfi5bj', 0, '30097028cb723d66c411389d14fa7df5611f5647043063acd00a011cd511a7db', NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["studentId","studentName","days","value"],"sample":[["s1","Student","1","1.5"],["s1","Student","2","1.5"],["s2","Student","3","1.5"],["s2","Student","4","1.5"],["s3","Student","5","1.5"]],"wanted":[{"name":"studentId","type":"string","required":true},{"name":"studentName","type":"string","required":true},{"name":"days","type":"decimal","required":true},{"name":"value","type":"decimal","required":true}],"mapping":{"studentId":"studentId","studentName":"studentName","days":"days","value":"value"},"suggestedMap":{}}'),
	('1kakr65tm4rb60n7', 1, '06c678725ad76e0053aa0a49a267e08e0eb7ee08a948997ebe9f966b64f99d69', NULL, NULL, NULL, '{"file":"second.txt","sheets":[],"sheet":null,"columns":["claimId","memberId","serviceDate","serviceCodes"],"sample":[["B1","M1","2026-01-01","100,201"],["B2","M2","2026-01-02","100,202"],["B3","M3","2026-01-03","100,203"],["B4","M4","2026-01-04","100,204"],["B5","M5","2026-01-05","100,205"]],"wanted":[{"name":"claimId","type":"string","required":true},{"name":"memberId","type":"string","required":true},{"name":"serviceDate","type":"date","required":true},{"name":"serviceCodes","type":"array","required":true}],"mapping":{"claimId":"claimId","memberId":"memberId","serviceDate":"serviceDate","serviceCodes":"serviceCodes"},"suggestedMap":{}}'),
	('1kakr65tm4rb60n7', 0, '8ed5be08935f5d85d95b8e2e3c7328475f31eeb914008997ce61ae115f401d2b', NULL, NULL, NULL, '{"file":"first.txt","sheets":[],"sheet":null,"columns":["claimId","memberId","serviceDate","serviceCodes"],"sample":[["A1","M1","2026-01-01","100,201"],["A2","M2","2026-01-02","100,202"],["A3","M3","2026-01-03","100,203"],["A4","M4","2026-01-04","100,204"],["A5","M5","2026-01-05","100,205"]],"wanted":[{"name":"claimId","type":"string","required":true},{"name":"memberId","type":"string","required":true},{"name":"serviceDate","type":"date","required":true},{"name":"serviceCodes","type":"array","required":true}],"mapping":{"claimId":"claimId","memberId":"memberId","serviceDate":"serviceDate","serviceCodes":"serviceCodes"},"suggestedMap":{}}'),
	('1kakr6e3614ol67i', 0, NULL, NULL, NULL, NULL, NULL),
	('1kakr67co6rbd5ie', 0, 'e7a7bc2f2fdb73d8cf88b2cde93d20d79007a2802073446b35f157e508a8d340', NULL, NULL, NULL, '{"file":"notes.json","sheets":[],"sheet":null,"columns":["sku","note"],"sample":[["k1",""],["k2",""]],"wanted":[],"mapping":{"sku":"sku","note":"note"},"suggestedMap":{}}'),
	('1kakr6eam32ir0kd', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr62fj3sl89h6', NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr6fae3g1du3o', 0, NULL, NULL, NULL, NULL, NULL),
	('1kakr6fg3cganjpg', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr6eam32ir0kc', NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr6go2dqdsp0i', 0, NULL, '1kakr6fg3cganjpf', NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr6h2i3p50do2', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr6fg3cganjpf', NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr6ho30a930qp', 0, NULL, NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["2","Name 2","Köln","Engineer","2010","2020"],["7","Name 7","Köln","Engineer","2010","2020"]],"wanted":[{"name":"id","type":"string","required":true},{"name":"name","type":"string","required":true},{"name":"city","type":"string","required":true},{"name":"designation","type":"string","required":true},{"name":"joiningYear","type":"integer","required":true},{"name":"terminationYear","type":"integer","required":true}],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}'),
	('1kakr6ibe3426ti9', 0, 'da61dfc5970a42c953cef20a20176737ccbcf51142da281ea700f8f271aee536', NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["sku","amount","day"],"sample":[["k1","1.5","2026-01-01"],["k2","2.5","2026-01-02"],["k3","3.5","2026-01-03"],["k4","4.5","2026-01-04"],["k5","5.5","2026-01-05"]],"wanted":[{"name":"sku","type":"other","required":true},{"name":"amount","type":"decimal","required":false},{"name":"day","type":"date","required":false}],"mapping":{"sku":"sku","amount":"amount","day":"day"},"suggestedMap":{}}'),
	('1kakr6jf14a2iisv', 0, NULL, NULL, NULL, NULL, '{"file":"input.csv","sheets":[],"sheet":null,"columns":["sku","amount","day"],"sample":[["k1","2.5","2026-01-01"],["k2","4.5","2026-01-02"],["k3","6.5","2026-01-03"],["k4","8.5","2026-01-04"],["k5","10.5","2026-01-05"]],"wanted":[{"name":"sku","type":"other","required":false},{"name":"amount","type":"decimal","required":false},{"name":"day","type":"date","required":false}],"mapping":{"sku":"sku","amount":"amount","day":"day"},"suggestedMap":{}}'),
	('1kakr6lkd8006mjg', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr6h2i3p50do1', NULL, NULL, NULL),
	('1kakr6lmj17fm2hu', 0, '468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e', '1kakr6h2i3p50do1', NULL, NULL, NULL),
	('1kakr6lotdpujg0m', 0, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.chunkwise_job_execution VALUES
	('1kakr5vms11u1hlf', '1kakr5vms11u1hlg', 1, 'convert-file', 'inbox:drop', 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"escapeFormulas":true,"to":"csv"}', '1kakr5vje193179f', '[{"field":"file","name":"dropped.json","size":73,"sha256":"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5"}]', NULL, NULL, 1798143409884, 1798143409992, 1798143410668, true, NULL, NULL, NULL, NULL),
	('1kakr60ld1fvdcel', '1kakr60ld1fvdcem', 1, 'import-employees', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr60k717c75mg', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '63d4919ba8a00b941d470d310330303be7edc69e7c570a11c3d6735758eb3267', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798143410861, 1798143410954, 1798143411533, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr61ev4tblk83', '1kakr61ev4tblk84', 1, 'convert-file', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"json"}', '1kakr61dh0oj5bak', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', 'ba873ef0339303f92ed60321489be42b3c5f019e874d7c4dcb659c1c9fe6318e', '3c0e8cecad3623bab34440dac29bba957f43b496abd464b6a9057ff6f1436085', 1798143411679, 1798143411745, 1798143411941, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr61nr05a5h8h', '1kakr61nr05a5h8i', 1, 'import-employees', NULL, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', false, '{"skipLimit":1,"chunkSize":2}', '1kakr61nkb8umfp5', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '4163b13e86d7fbe99e5556f090cee07d32e9afeb85475f6c9ccb2b19ee18ff09', '28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3', 1798143411963, 1798143412019, 1798143412195, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr67co6rbd5id', '1kakr67co6rbd5ie', 1, 'import-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"mode":"insert","chunkSize":2,"table":"note"}', '1kakr679u23j4o82', '[{"field":"file","name":"notes.json","size":208,"sha256":"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33"}]', '679db5bd0919001cc020725a3571d8076620f2410c5e74d2b4227ea3bb7aa253', 'a3c506d47f2c2a423221969991fbc4788fc9a5180cdbcc46e27791977429bf30', 1798143417752, 1798143417954, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr620k4gfbe9f', '1kakr620k4gfbe9g', 1, 'convert-file', NULL, 'STOPPED', 'STOPPED', 'The execution was asked to stop.', true, '{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"jsonl"}', '1kakr62011jbvkup', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', 'a92eef8737549c82c8c4918cc3c2290294c8dc4d866f01fc5a2e7e1070497df3', '28e452cef30be69bc4cff5ab7b088a42b6b3c0bf4513db2ae296d93a34edc0ba', 1798143412244, 1798143412294, 1798143412462, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr62fj3sl89h6', '1kakr62fj3sl89h7', 1, 'import-employees', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr62ec2cdr1vj', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '580bdad59d6ec80b995ece4637280dd1756c3ee25e6bbcf3f3b7af03e63b9769', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798143412723, 1798143412832, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr63ok9kt5bal', '1kakr63ok9kt5bam', 1, 'convert-file', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"csv"}', '1kakr63o2e7jdcr0', '[{"field":"file","name":"input.json","size":73,"sha256":"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5"}]', '7a34d5e731d0759d352cfdb50207c70467e7ef33186122baf0765f1d43461c56', '1d058ca29a306ca2cf003c64e066792612b625e0e5010c25702e5486803b6ad1', 1798143414036, 1798143414062, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr64rd1cfi5bi', '1kakr64rd1cfi5bj', 1, 'summarize-attendance', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr64r662v1tad', '[{"field":"file","name":"input.csv","size":186,"sha256":"56a1d8ec7112b951218baf45a31917edbc85f71b798dcce41f77caa7561c175d"}]', 'e8e4d468e307ecf214273b08b5e1d57c43fc2b77e7c08af2f450c5e36c4c389d', '4a8334d61874c7fd3a463bd4bcdfc41471287c9ec3dc6a59453a1b8ef3807794', 1798143415149, 1798143415164, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr65tm4rb60n6', '1kakr65tm4rb60n7', 1, 'import-claims', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr65t0ato7kva', '[{"field":"file","name":"first.txt","size":267,"sha256":"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0"},{"field":"file","name":"second.txt","size":267,"sha256":"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f"}]', 'b7349ce4d1fae5534aa04b2545fd2ae23ca52d74182e7a7c19c4545abc641bd9', 'b58aba575e8dcfe5dce924427a8338beaf912e8094aec5c309cf3fea08682dd8', 1798143416246, 1798143416279, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr68v3d7p9oe5', '1kakr68v3d7p9oe6', 1, 'export-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"to":"csv","chunkSize":2,"table":"price"}', NULL, '[]', 'ae48d380b05adeaf4aec8d29c26a4ab3b4dd1715c50fe3a5698f9a6cf89d8852', '7f4c7d59fd784eaf72dc4026d9eba902ccea1c9abdc7c35478c460a0c998ee40', 1798143419363, 1798143419388, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6akeecvda78', '1kakr6akeecvda79', 1, 'export-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"to":"xlsx","chunkSize":2,"table":"price"}', NULL, '[]', '9524506acf66a116a8ef69a0a5cd205a3991aa73a05820ab7852d868af6d84ee', '16c33c7402c0ba32609f62a913ab3edceb4e820bd62141027b9f83d81b1189f3', 1798143421070, 1798143421125, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6ciebi3mm65', '1kakr6ciebi3mm66', 1, 'export-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"to":"jsonl","chunkSize":2,"table":"price"}', NULL, '[]', '7e2244d78e190571d4dfa3de8beb8eebec1f45e50c2578ad3031db3417116c45', '4c049c8c2aae9cfd9df315393a6032ed533f7561a0c358d26e0329ace60bc153', 1798143423054, 1798143423111, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6eam32ir0kc', '1kakr6eam32ir0kd', 1, 'import-employees', NULL, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', false, '{"skipLimit":1,"chunkSize":2}', '1kakr6e7g7uog0kb', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', 'ebe9bf751cfbcbaa9a27009a7ecc4455f06af2c4e85c7bdc41746925e940f561', '28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3', 1798143424854, 1798143424952, 1798143425757, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6e3614ol67h', '1kakr6e3614ol67i', 1, 'parent', NULL, 'FAILED', 'FAILED', 'import-employees, execution 1kakr6eam32ir0kc: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', false, '{"chunkSize":2,"skipLimit":1}', '1kakr6dugbiof305', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '6971f2bc085a1f111750e49f6ae42252692b108b429da481f899eeb6079ac96f', '176979817cb89a7d82f39f87f5413621bd4dd80caab9f3b5550832f062599fe6', 1798143424614, 1798143424715, 1798143425800, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6fae3g1du3n', '1kakr6fae3g1du3o', 1, 'parent', NULL, 'STARTED', 'UNKNOWN', '', false, '{"chunkSize":2,"skipLimit":100}', '1kakr6f9gd22pu12', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '00c140d36c42b460829e1beb7791c7eb57b53cf1e5d52ee2b00ece7ee91d22b5', 'd46d84f244640d26e3061ccff022d3a52be28b5ec970aa4967a298b2c2b9227a', 1798143425870, 1798143425998, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6fg3cganjpf', '1kakr6fg3cganjpg', 1, 'import-employees', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6fffaiu7v0m', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', 'e9954803adbf370f9a7910a7df3154d5b79bcc98cc062014f92fce8c6b24a1e7', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798143426051, 1798143426106, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6go2dqdsp0h', '1kakr6go2dqdsp0i', 1, 'import-employees', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6gmn2q57utj', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '297787f852d551b164a81c2c958041d49bb79f8f198ecb644fb0fd6047a615f4', '62faade52b03b9dfc4761fc2730f273480a25f45866f9224db8fde11bf1377cd', 1798143427330, 1798143427359, 1798143427558, true, 'check', NULL, NULL, '{"tenant":"north"}'),
	('1kakr6h2i3p50do1', '1kakr6h2i3p50do2', 1, 'import-employees', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6h165govacd', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '605350e007752ffee56933f07a6f64b7b2a5bc998977d61fa3d5b17afa5194cd', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798143427666, 1798143427760, 1798143428223, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6ho30a930qo', '1kakr6ho30a930qp', 1, 'import-employees', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6hmu4q81fp7', '[{"field":"file","name":"input.csv","size":120,"sha256":"e5731016bf3bf679957016b879e7cd4caa33f0f5d8a05508fdeed4fcf44c7e00"}]', '9a7aa6cc9dfce497de9cc59fca50346cf7e3c5b29252a351710d15e947aaa609', 'ca1963d0aef818fa37a99a92a3b2d515fe4a5c9013710b03ebbb82bd6b3d66d1', 1798143428355, 1798143428483, 1798143428882, true, 'correction', '1kakr6h2i3p50do1', '1kakr6h2i3p50do2', '{"tenant":"north"}'),
	('1kakr6ibd0si972b', '1kakr6ibe3426ti9', 1, 'import-table', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"mode":"insert","chunkSize":2,"table":"stock","key":["sku"],"types":"infer","undoable":true}', '1kakr6ia4397ntn2', '[{"field":"file","name":"input.csv","size":177,"sha256":"dc7fd129359619ba0af9086551c6c4da57fd7e4aecea1ce97c7265ae3e17b2b6"}]', '9baef397428e4d7ebf20cdd241f1b1649c692c55778c685529f7773a7cc7612a', 'f1fc2f3561d76ac4ea1085f28d374eb0f010564b571cff6a6456cd5eb31f3bc8', 1798143428974, 1798143429053, 1798143429934, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6jf14a2iisu', '1kakr6jf14a2iisv', 1, 'import-table', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"mode":"upsert","chunkSize":2,"table":"stock","key":["sku"],"types":"infer","undoable":true}', '1kakr6jclag91u31', '[{"field":"file","name":"input.csv","size":182,"sha256":"e52cd11827cc2e4abbac242c4bbfd5a0280e4ebe52974151f445285287276405"}]', '4775fe6e05f76dc725b7c343553828cfe8978a652041e58ef6f04411cb3d6938', '39d041057cd5e4c34d721a67d4e272dccbbdbc2a550de3efa97d203304be8f9b', 1798143430113, 1798143430177, 1798143430827, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6k85cmd78cb', '1kakr6k85cmd78cc', 1, 'import-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"mode":"upsert","table":"stock","chunkSize":2,"key":["sku"],"types":"infer","undoable":true}', NULL, '[]', '2a8a18959089abd9e8927188f5c020e31b13bdf7303afa99d1b2801fca8ae78c', '65b6356e55174d863b0c2b395d2c73f9d7844c4090de76ffda9b50d426805cbf', 1798143430917, 1798143430972, NULL, true, 'undo', '1kakr6jf14a2iisu', '1kakr6jf14a2iisv', '{"tenant":"north"}'),
	('1kakr6lkd8006mjf', '1kakr6lkd8006mjg', 1, 'import-employees', NULL, 'STARTING', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6ljpdunj4lr', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '6250c306f9568072d4519a21eddff7793d0d83bec5c29f1a7b38e68576ce544c', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798143432333, NULL, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6lmj17fm2ht', '1kakr6lmj17fm2hu', 1, 'import-employees', NULL, 'STARTING', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6llk428th3b', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '3d5f1f1573ef6d33b1bada572f0fa6b3a4d7c640c4f32c47cfcfe60e6fa5b923', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798143432403, NULL, NULL, true, NULL, NULL, NULL, '{"tenant":"north"}'),
	('1kakr6lotdpujg0l', '1kakr6lotdpujg0m', 1, 'import-employees', NULL, 'STARTING', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakr6lnheuthjsa', '[{"field":"file","name":"input.csv","size":120,"sha256":"e5731016bf3bf679957016b879e7cd4caa33f0f5d8a05508fdeed4fcf44c7e00"}]', 'e4095ecbaba3764f5043105f2694a0e0177b32f7b0afe2cb5bd50c8c470ffd31', 'ca1963d0aef818fa37a99a92a3b2d515fe4a5c9013710b03ebbb82bd6b3d66d1', 1798143432477, NULL, NULL, true, 'correction', '1kakr6h2i3p50do1', '1kakr6h2i3p50do2', '{"tenant":"north"}');
INSERT INTO public.chunkwise_job_instance VALUES
	('1kakr5vms11u1hlg', 'convert-file', NULL, NULL, 1798143409884),
	('1kakr60ld1fvdcem', 'import-employees', NULL, NULL, 1798143410861),
	('1kakr61ev4tblk84', 'convert-file', NULL, NULL, 1798143411679),
	('1kakr61nr05a5h8i', 'import-employees', NULL, NULL, 1798143411963),
	('1kakr620k4gfbe9g', 'convert-file', NULL, NULL, 1798143412244),
	('1kakr62fj3sl89h7', 'import-employees', NULL, NULL, 1798143412723),
	('1kakr63ok9kt5bam', 'convert-file', NULL, NULL, 1798143414036),
	('1kakr64rd1cfi5bj', 'summarize-attendance', NULL, NULL, 1798143415149),
	('1kakr65tm4rb60n7', 'import-claims', NULL, NULL, 1798143416246),
	('1kakr67co6rbd5ie', 'import-table', NULL, NULL, 1798143417752),
	('1kakr68v3d7p9oe6', 'export-table', NULL, NULL, 1798143419363),
	('1kakr6akeecvda79', 'export-table', NULL, NULL, 1798143421070),
	('1kakr6ciebi3mm66', 'export-table', NULL, NULL, 1798143423054),
	('1kakr6e3614ol67i', 'parent', NULL, NULL, 1798143424614),
	('1kakr6eam32ir0kd', 'import-employees', NULL, '1kakr6e3614ol67i', 1798143424854),
	('1kakr6fae3g1du3o', 'parent', NULL, NULL, 1798143425870),
	('1kakr6fg3cganjpg', 'import-employees', NULL, '1kakr6fae3g1du3o', 1798143426051),
	('1kakr6go2dqdsp0i', 'import-employees', NULL, NULL, 1798143427330),
	('1kakr6ho30a930qp', 'import-employees', NULL, NULL, 1798143428355),
	('1kakr6ibe3426ti9', 'import-table', NULL, NULL, 1798143428974),
	('1kakr6k85cmd78cc', 'import-table', NULL, NULL, 1798143430917),
	('1kakr6jf14a2iisv', 'import-table', NULL, NULL, 1798143430113),
	('1kakr6lkd8006mjg', 'import-employees', NULL, NULL, 1798143432333),
	('1kakr6lmj17fm2hu', 'import-employees', NULL, NULL, 1798143432403),
	('1kakr6lotdpujg0m', 'import-employees', NULL, NULL, 1798143432477),
	('1kakr6h2i3p50do2', 'import-employees', NULL, NULL, 1798143427666);
INSERT INTO public.chunkwise_log VALUES
	('1kakr61nr05a5h8i', '1kakr61nr05a5h8h', '1kakr61u388029kg', 1798143412163, 'error', 'load', 'Step load failed: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 'FatalError: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number
Caused by: InvalidRecordError: joiningYear: "soon" is not a whole number'),
	('1kakr6eam32ir0kd', '1kakr6eam32ir0kc', '1kakr6f2qbisl2gg', 1798143425626, 'error', 'load', 'Step load failed: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 'FatalError: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number
Caused by: InvalidRecordError: joiningYear: "soon" is not a whole number');
INSERT INTO public.chunkwise_migration VALUES
	('repository/create-repository'),
	('repository/link-child-jobs'),
	('repository/describe-imports'),
	('repository/store-launch-context'),
	('repository/record-corrections'),
	('repository/add-logs-and-notifications'),
	('repository/watch-inboxes'),
	('job:import-claims/create-claims'),
	('job:import-employees/create-employee'),
	('job:summarize-attendance/create-attendance-summary');
INSERT INTO public.chunkwise_notification VALUES
	('1kakr628u69krefm', '1kakr620k4gfbe9g', '1kakr620k4gfbe9f', 'chat', 'execution.stopped', '{"type":"execution.stopped","timestamp":"2026-12-24T20:16:52.462Z","text":"convert-file STOPPED: The execution was asked to stop. (input.csv, 4 written, 0 rejected, execution 1kakr620k4gfbe9f)","execution":{"id":"1kakr620k4gfbe9f","instanceId":"1kakr620k4gfbe9g","jobName":"convert-file","launchedBy":null,"check":false,"corrects":null,"undoes":null,"status":"STOPPED","exitCode":"STOPPED","exitDescription":"The execution was asked to stop.","restartedAs":null,"parameters":{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"jsonl"},"uploads":[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}],"inputs":[{"file":"input.csv","sheets":[],"sheet":null,"columns":["id","name","city","designation","joiningYear","terminationYear"],"sample":[["1","Name 1","Köln","Engineer","2001","2020"],["2","Name 2","Köln","Engineer","soon","2020"],["3","Name 3","Köln","Engineer","2003","2020"],["4","Name 4","Köln","Engineer","2004","2020"],["5","Name 5","Köln","Engineer","2005","2020"]],"wanted":[],"mapping":{"id":"id","name":"name","city":"city","designation":"designation","joiningYear":"joiningYear","terminationYear":"terminationYear"},"suggestedMap":{}}],"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"ownTotals":{"records":4,"written":4,"filtered":0,"rejected":0},"progress":0.5285714285714286,"warnings":[],"createdAt":"2026-12-24T20:16:52.244Z","startedAt":"2026-12-24T20:16:52.294Z","endedAt":"2026-12-24T20:16:52.462Z","steps":[{"name":"convert","partitionOf":null,"status":"STOPPED","exitCode":"STOPPED","exitDescription":"The execution was asked to stop.","progress":0.5285714285714286,"readCount":4,"writeCount":4,"filterCount":0,"readSkipCount":0,"processSkipCount":0,"writeSkipCount":0,"commitCount":2,"rollbackCount":0,"startedAt":"2026-12-24T20:16:52.309Z","endedAt":"2026-12-24T20:16:52.432Z"}]}}', 5, 1798143412510, 1798143447801, NULL, 'HTTP endpoint "chat" answered 503');
INSERT INTO public.chunkwise_reject VALUES
	('1kakr60ld1fvdcem', '1kakr60vi72k7pld', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr60ld1fvdcem', '1kakr615vbl836db', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":8,"raw":"7,Name 7,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr61nr05a5h8i', '1kakr61sm7kv359j', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr61nr05a5h8i', '1kakr61uac51o52r', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":8,"raw":"7,Name 7,Köln,Engineer,soon,2020","uncommitted":true,"cellCount":6}', 'ceeb1d640fec4acebafdd2bba55b6d5e', NULL),
	('1kakr62fj3sl89h7', '1kakr62n8a3ubm3a', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr6eam32ir0kd', '1kakr6epq46c7vgp', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr6eam32ir0kd', '1kakr6f4tdh50uhi', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":8,"raw":"7,Name 7,Köln,Engineer,soon,2020","uncommitted":true,"cellCount":6}', 'e157a6a2d93149faa7b477964f2af8c5', NULL),
	('1kakr6fg3cganjpg', '1kakr6flu2pjjip4', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr6go2dqdsp0i', '1kakr6gqqa3j7lps', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr6go2dqdsp0i', '1kakr6gs9bmpib54', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":8,"raw":"7,Name 7,Köln,Engineer,soon,2020","cellCount":6}', NULL, NULL),
	('1kakr6h2i3p50do2', '1kakr6h9j6b9t5f5', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","cellCount":6}', NULL, '1kakr6ho30a930qo'),
	('1kakr6h2i3p50do2', '1kakr6hei7glgpu7', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":8,"raw":"7,Name 7,Köln,Engineer,soon,2020","cellCount":6}', NULL, '1kakr6ho30a930qo');
INSERT INTO public.chunkwise_schedule VALUES
	('nightly', '1kakr60j444ha908', 'api', 'export-table', '{"cron":"0 3 * * *","timeZone":"Europe/Lisbon","parameters":{"table":"employee"},"overlap":"skip","missed":"once"}', false, NULL, NULL, NULL, NULL);
INSERT INTO public.chunkwise_step_execution VALUES
	('1kakr5vra6i5h8fm', '1kakr5vms11u1hlf', '1kakr5vms11u1hlg', 1, 'convert', 1, '6cbe18c374e242d794c532e8f0e17d71', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 1, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{},"reader":{"format":"json","records":{"text":{"size":73,"sha256":"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5","encoding":"utf-8","markBytes":0,"offset":0,"skip":73,"line":1},"scanner":{"depth":0,"indent":-1,"recordIndent":-1,"found":true,"started":true},"selected":""}},"writer":[[{"end":{"segment":"3ac618f7510c2ade.spool","length":117},"settings":"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY"}]]}', '[]', 1, 1798143410054, 1798143410642),
	('1kakr64s1dtvmkpc', '1kakr64rd1cfi5bi', '1kakr64rd1cfi5bj', 1, 'summarize', 1, 'd0519997519140d1a6eceb3428c7dd3d', NULL, NULL, 2, 'STARTED', 'EXECUTING', '', 2, 2, 0, 0, 0, 0, 1, 0, 4, 0, 0, '{"position":2,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"cursor":{"taken":4},"order":{"last":"s2","orders":[0,4,6],"seen":["s1","s2"]}},"writer":[[0]]}', '[]', 1, 1798143415171, NULL),
	('1kakr62k821723on', '1kakr62fj3sl89h6', '1kakr62fj3sl89h7', 1, 'load', 1, '63e960f9b1b94f97b60a98ea0c5ab647', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 3, 3, 0, 1, 0, 0, 2, 0, 3, 0, 1, '{"position":4,"skipCount":1,"totals":{"records":4,"written":3,"filtered":0,"rejected":1},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":185,"line":6,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 0.5285714285714286, 1798143412890, NULL),
	('1kakr61q2e9d2bdg', '1kakr61nr05a5h8h', '1kakr61nr05a5h8i', 1, 'load', 1, 'ceeb1d640fec4acebafdd2bba55b6d5e', NULL, NULL, 5, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 5, 5, 0, 1, 0, 0, 3, 1, 5, 0, 1, '{"position":6,"skipCount":1,"totals":{"records":6,"written":5,"filtered":0,"rejected":1},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":251,"line":8,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]],"hasUncommittedRejects":true}', '[]', 0.7171428571428572, 1798143412047, 1798143412177),
	('1kakr61hd6ldrl19', '1kakr61ev4tblk83', '1kakr61ev4tblk84', 1, 'convert', 1, '3101c2a749664703ae93fe4b40252436', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 5, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{"columns":["id","name","city","designation","joiningYear","terminationYear"]},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":350,"line":11,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[{"end":{"segment":"7f9c0b8c7ebcac23.spool","length":1456},"settings":"2Du0o3Zj7YlRHNosz2Dt9wZg8sVogyHLJC4HFPXfGWc"}]]}', '[]', 1, 1798143411763, 1798143411934),
	('1kakr60pef8voccd', '1kakr60ld1fvdcel', '1kakr60ld1fvdcem', 1, 'load', 1, '74ab5827399a45a2ba97d7400ceb3e5d', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 7, 7, 0, 2, 0, 0, 5, 0, 7, 0, 2, '{"position":9,"skipCount":2,"totals":{"records":9,"written":7,"filtered":0,"rejected":2},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":350,"line":11,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 1, 1798143410994, 1798143411502),
	('1kakr660jdip7kti', '1kakr65tm4rb60n6', '1kakr65tm4rb60n7', 1, 'load', 1, '296428bd480640dcb25ce705ff331bff', '6ca2715e1f1d460c8cc1e7098d8c4aec', '{"parentKey":"6ca2715e1f1d460c8cc1e7098d8c4aec","index":1,"label":"second.txt","value":{"name":"second.txt","sha256":"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f"}}', 4, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"size":267,"sha256":"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f","encoding":"utf-8","markBytes":0,"offset":0,"skip":142,"line":6,"layout":"2|\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}},"writer":[[[[0],[[[0]]],[{"end":{"segment":"b8675bdbe0b35c4a.spool","length":222},"settings":"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE"}]]]]}', '[]', 0.5318352059925093, 1798143416394, NULL),
	('1kakr63plbmrj3qr', '1kakr63ok9kt5bal', '1kakr63ok9kt5bam', 1, 'convert', 1, 'a5435d2851b34f329a03a6ba5211f9de', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"format":"json","records":{"text":{"size":73,"sha256":"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5","encoding":"utf-8","markBytes":0,"offset":0,"skip":32,"line":1},"scanner":{"depth":1,"indent":-1,"recordIndent":-1,"found":true,"started":true},"selected":""}},"writer":[[{"end":{"segment":"736eda3e54f96e33.spool","length":169},"settings":"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY"}]]}', '[]', 0.4383561643835616, 1798143414071, NULL),
	('1kakr6ej114vuemq', '1kakr6eam32ir0kc', '1kakr6eam32ir0kd', 1, 'load', 1, 'e157a6a2d93149faa7b477964f2af8c5', NULL, NULL, 5, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 5, 5, 0, 1, 0, 0, 3, 1, 5, 0, 1, '{"position":6,"skipCount":1,"totals":{"records":6,"written":5,"filtered":0,"rejected":1},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":251,"line":8,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]],"hasUncommittedRejects":true}', '[]', 0.7171428571428572, 1798143425141, 1798143425710),
	('1kakr622i7atddg3', '1kakr620k4gfbe9f', '1kakr620k4gfbe9g', 1, 'convert', 1, '4140182fd4ca42c8b9d2a83c99035576', NULL, NULL, 4, 'STOPPED', 'STOPPED', 'The execution was asked to stop.', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{"columns":["id","name","city","designation","joiningYear","terminationYear"]},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":185,"line":6,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[{"end":{"segment":"3fe15d81001697ba.spool","length":680},"settings":"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY"}]]}', '[]', 0.5285714285714286, 1798143412309, 1798143412432),
	('1kakr65v010duc72', '1kakr65tm4rb60n6', '1kakr65tm4rb60n7', 1, 'load', 1, '6ca2715e1f1d460c8cc1e7098d8c4aec', NULL, NULL, 2, 'STARTED', 'EXECUTING', '', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', NULL, 1798143416292, NULL),
	('1kakr660jdip7kth', '1kakr65tm4rb60n6', '1kakr65tm4rb60n7', 1, 'load', 1, 'c06ebe44e09d44b3a79162a843d371ee', '6ca2715e1f1d460c8cc1e7098d8c4aec', '{"parentKey":"6ca2715e1f1d460c8cc1e7098d8c4aec","index":0,"label":"first.txt","value":{"name":"first.txt","sha256":"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0"}}', 8, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 5, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{},"reader":{"size":267,"sha256":"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0","encoding":"utf-8","markBytes":0,"offset":0,"skip":267,"line":11,"layout":"2|\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}},"writer":[[[[0],[[[0]]],[{"end":{"segment":"18bba3e6146464bd.spool","length":448},"settings":"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE"}]]]]}', '[]', 1, 1798143416400, 1798143416763),
	('1kakr67jb1lh6gnr', '1kakr67co6rbd5id', '1kakr67co6rbd5ie', 1, 'look', 1, '00e61ffdc0b44df5b98652a19543c412', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', 1, 1798143417966, 1798143418048),
	('1kakr6ferejh77g5', '1kakr6fae3g1du3n', '1kakr6fae3g1du3o', 1, 'child', 1, 'b079fbe8f6284cc0835076caaf354d38', NULL, NULL, 1, 'STARTED', 'EXECUTING', '', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{}}', '[]', NULL, 1798143426013, NULL),
	('1kakr69076s9t5mr', '1kakr68v3d7p9oe5', '1kakr68v3d7p9oe6', 1, 'export', 1, '70e3c17b54674b85b31d73ac2d95aa2a', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{"keepsValues":true},"reader":{"order":"hrAWJIlG","position":["k4"],"isPinned":true},"writer":[[{"end":{"segment":"8ec0e3d240ede59c.spool","length":220},"settings":"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY"}]]}', '[]', NULL, 1798143419410, NULL),
	('1kakr67ml76nkbll', '1kakr67co6rbd5id', '1kakr67co6rbd5ie', 1, 'create', 1, 'ab8718601bbe41328a7836449254abce', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{"keepsValues":true},"done":true}', '["Made the new table \"note\", of text columns, because there was none of that name."]', 1, 1798143418075, 1798143418220),
	('1kakr67ri7entsqo', '1kakr67co6rbd5id', '1kakr67co6rbd5ie', 1, 'load', 1, 'b19565fe42384d00b5d4ea18f6ba6300', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{"keepsValues":true},"reader":{"format":"json","records":{"text":{"size":208,"sha256":"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33","encoding":"utf-8","markBytes":0,"offset":0,"skip":92,"line":1},"scanner":{"depth":1,"indent":-1,"recordIndent":-1,"found":true,"started":true},"selected":""}},"writer":[[0]]}', '[]', 0.4423076923076923, 1798143418229, NULL),
	('1kakr6clrative4b', '1kakr6ciebi3mm65', '1kakr6ciebi3mm66', 1, 'export', 1, '60c9f8192b43492989dbfd1eeedacf74', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{"keepsValues":true},"reader":{"order":"hrAWJIlG","position":["k4"],"isPinned":true},"writer":[[{"end":{"segment":"e84a44e7a8ba99f1.spool","length":334},"settings":"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY"}]]}', '[]', NULL, 1798143423175, NULL),
	('1kakr6an449iumtv', '1kakr6akeecvda78', '1kakr6akeecvda79', 1, 'export', 1, 'f5a06e145e514581a6e2cedfc26d1a24', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{"keepsValues":true},"reader":{"order":"hrAWJIlG","position":["k4"],"isPinned":true},"writer":[[{"end":{"segment":"aaea01834524ad76.spool","length":237},"settings":"GcX78QPv_CI4mBsXcnw_Ya2qRWfgcu_KNuy5rSfyQcs"}]]}', '[]', NULL, 1798143421179, NULL),
	('1kakr6e6qfjo0t7v', '1kakr6e3614ol67h', '1kakr6e3614ol67i', 1, 'child', 1, 'e0bc629d6e6d4e2998feeb694d87af5e', NULL, NULL, 2, 'FAILED', 'FAILED', 'import-employees, execution 1kakr6eam32ir0kc: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{}}', '[]', NULL, 1798143424736, 1798143425790),
	('1kakr6fi3elst1ue', '1kakr6fg3cganjpf', '1kakr6fg3cganjpg', 1, 'load', 1, '1d9076607182427aa4f2b1cc4f7f77a8', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 3, 3, 0, 1, 0, 0, 2, 0, 3, 0, 1, '{"position":4,"skipCount":1,"totals":{"records":4,"written":3,"filtered":0,"rejected":1},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":185,"line":6,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 0.5285714285714286, 1798143426118, NULL),
	('1kakr6io82iqt8u3', '1kakr6ibd0si972b', '1kakr6ibe3426ti9', 1, 'load', 1, '69a9661887e348e69df09de5302b22d7', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 5, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{"keepsValues":true},"reader":{"format":"csv","records":{"size":177,"sha256":"dc7fd129359619ba0af9086551c6c4da57fd7e4aecea1ce97c7265ae3e17b2b6","encoding":"utf-8","markBytes":0,"offset":0,"skip":177,"line":11,"layout":"2,\"","conventions":{"amount":"."},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 1, 1798143429394, 1798143429919),
	('1kakr6h60b45h9dp', '1kakr6h2i3p50do1', '1kakr6h2i3p50do2', 1, 'load', 1, 'afed1c2130b64c39b410fce96928eb4c', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 7, 7, 0, 2, 0, 0, 5, 0, 7, 0, 2, '{"position":9,"skipCount":2,"totals":{"records":9,"written":7,"filtered":0,"rejected":2},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":350,"line":11,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 1, 1798143427785, 1798143428202),
	('1kakr6gp344r3jfo', '1kakr6go2dqdsp0h', '1kakr6go2dqdsp0i', 1, 'load', 1, '4ae84cc6aac3472080c00dfea7173374', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 7, 7, 0, 2, 0, 0, 5, 0, 7, 0, 2, '{"position":9,"skipCount":2,"totals":{"records":9,"written":7,"filtered":0,"rejected":2},"context":{},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":350,"line":11,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 1, 1798143427365, 1798143427501),
	('1kakr6hsn179986k', '1kakr6ho30a930qo', '1kakr6ho30a930qp', 1, 'load', 1, '93f24a27b079469a905e8dd220dcfbd6', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 2, 2, 0, 0, 0, 0, 1, 0, 2, 0, 0, '{"position":2,"skipCount":0,"totals":{"records":2,"written":2,"filtered":0,"rejected":0},"context":{},"reader":{"format":"csv","records":{"size":120,"sha256":"e5731016bf3bf679957016b879e7cd4caa33f0f5d8a05508fdeed4fcf44c7e00","encoding":"utf-8","markBytes":0,"offset":0,"skip":118,"line":4,"layout":"2,\"","conventions":{},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 1, 1798143428508, 1798143428852),
	('1kakr6jhg5q9usmm', '1kakr6jf14a2iisu', '1kakr6jf14a2iisv', 1, 'look', 1, '39fc042a5e8c4e4daf54957ab903c4a8', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', 1, 1798143430202, 1798143430354),
	('1kakr6iekd3smraf', '1kakr6ibd0si972b', '1kakr6ibe3426ti9', 1, 'look', 1, 'ac8f148d0d8b4e0ea63c080714c557cb', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', 1, 1798143429084, 1798143429124),
	('1kakr6kam36900a6', '1kakr6k85cmd78cb', '1kakr6k85cmd78cc', 1, 'undo', 1, '1550785c173b4b6d8e421469d2ac9e8d', NULL, NULL, 2, 'STARTED', 'EXECUTING', '', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', NULL, 1798143431003, NULL),
	('1kakr6igkal5qda4', '1kakr6ibd0si972b', '1kakr6ibe3426ti9', 1, 'create', 1, '9827f64e5fbd470daaf3a3979c0e85df', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{"keepsValues":true},"done":true}', '["Made the new table \"stock\", of typed columns, because there was none of that name.","Columns of \"stock\": sku text, amount numeric, day date."]', 1, 1798143429146, 1798143429378),
	('1kakr6jmp88ai4tm', '1kakr6jf14a2iisu', '1kakr6jf14a2iisv', 1, 'create', 1, '4ca5488f77c447a8af9c1b8fd6d9e27b', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', 1, 1798143430367, 1798143430395),
	('1kakr6jo6bqij803', '1kakr6jf14a2iisu', '1kakr6jf14a2iisv', 1, 'load', 1, 'aa082a412cc440b68a5802cf33fe67d7', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 5, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{"keepsValues":true},"reader":{"format":"csv","records":{"size":182,"sha256":"e52cd11827cc2e4abbac242c4bbfd5a0280e4ebe52974151f445285287276405","encoding":"utf-8","markBytes":0,"offset":0,"skip":182,"line":11,"layout":"2,\"","conventions":{"amount":"."},"account":{"otherTableLine":0,"isUnderTitle":false,"blank":0,"repeatedHeaders":0}}},"writer":[[0]]}', '[]', 1, 1798143430410, 1798143430794),
	('1kakr6kbma5usmd5', '1kakr6k85cmd78cb', '1kakr6k85cmd78cc', 1, 'undo', 1, 'd59a82eb8e7b4171a436e4cd4fecbed3', '1550785c173b4b6d8e421469d2ac9e8d', '{"parentKey":"1550785c173b4b6d8e421469d2ac9e8d","index":0,"label":"0","value":0}', 4, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":6,"writer":[[]]}', '[]', 0.4444444444444444, 1798143431072, NULL);
INSERT INTO public.chunkwise_undo VALUES
	('chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9', '1kakr6ibe3426ti9'),
	('chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9', '1kakr6jf14a2iisv');
INSERT INTO public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after VALUES
	('k1', 1.5, '2026-01-01', 1, NULL),
	('k2', 2.5, '2026-01-02', 2, NULL),
	('k3', 3.5, '2026-01-03', 3, NULL),
	('k4', 4.5, '2026-01-04', 4, NULL),
	('k5', 5.5, '2026-01-05', 5, NULL),
	('k6', 6.5, '2026-01-06', 6, NULL),
	('k7', 7.5, '2026-01-07', 7, NULL),
	('k8', 8.5, '2026-01-08', 8, NULL),
	('k9', 9.5, '2026-01-09', 9, NULL);
INSERT INTO public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after VALUES
	('k1', 2.5, '2026-01-01', 1, NULL),
	('k2', 4.5, '2026-01-02', 2, NULL),
	('k3', 6.5, '2026-01-03', 3, NULL),
	('k4', 8.5, '2026-01-04', 4, NULL),
	('k5', 10.5, '2026-01-05', 5, NULL),
	('k8', 16.5, '2026-01-08', 8, '""'),
	('k9', 18.5, '2026-01-09', 9, '""'),
	('k6', 12.5, '2026-01-06', 6, '""'),
	('k7', 14.5, '2026-01-07', 7, '""');
INSERT INTO public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before VALUES
	('k1', 1.5, '2026-01-01', 1, NULL),
	('k2', 2.5, '2026-01-02', 2, NULL),
	('k3', 3.5, '2026-01-03', 3, NULL),
	('k4', 4.5, '2026-01-04', 4, NULL),
	('k5', 5.5, '2026-01-05', 5, NULL),
	('k6', 6.5, '2026-01-06', 6, NULL),
	('k7', 7.5, '2026-01-07', 7, NULL),
	('k8', 8.5, '2026-01-08', 8, NULL),
	('k9', 9.5, '2026-01-09', 9, NULL);
INSERT INTO public.chunkwise_work VALUES
	('1kakr68v3d7p9oe5', '1kakr68v3d7p9oe5', 'export-table', NULL, 1, 1798143434032, NULL, 0),
	('1kakr62fj3sl89h6', '1kakr62fj3sl89h6', 'import-employees', NULL, 1, 1798143434087, NULL, 0),
	('1kakr67co6rbd5id', '1kakr67co6rbd5id', 'import-table', NULL, 1, 1798143434125, NULL, 0),
	('1kakr6fg3cganjpf', '1kakr6fg3cganjpf', 'import-employees', NULL, 1, 1798143434136, NULL, 0),
	('1kakr6ciebi3mm65', '1kakr6ciebi3mm65', 'export-table', NULL, 1, 1798143434136, NULL, 0),
	('1kakr63ok9kt5bal', '1kakr63ok9kt5bal', 'convert-file', NULL, 1, 1798143434219, NULL, 0),
	('1kakr6akeecvda78', '1kakr6akeecvda78', 'export-table', NULL, 1, 1798143434240, NULL, 0),
	('1kakr64rd1cfi5bi', '1kakr64rd1cfi5bi', 'summarize-attendance', NULL, 1, 1798143434288, NULL, 0),
	('1kakr6lkd8006mjf', '1kakr6lkd8006mjf', 'import-employees', NULL, 0, NULL, NULL, 0),
	('1kakr65tm4rb60n6', '1kakr65tm4rb60n6', 'import-claims', NULL, 1, 1798143434410, NULL, 0),
	('1kakr6lmj17fm2ht', '1kakr6lmj17fm2ht', 'import-employees', NULL, 0, NULL, NULL, 0),
	('1kakr6fae3g1du3n', '1kakr6fae3g1du3n', 'parent', NULL, 1, 1798143434441, NULL, 0),
	('1kakr6k85cmd78cb', '1kakr6k85cmd78cb', 'import-table', NULL, 1, 1798143434457, NULL, 0),
	('1kakr6lotdpujg0l', '1kakr6lotdpujg0l', 'import-employees', NULL, 0, NULL, NULL, 0);
INSERT INTO public.claim_audit VALUES
	('1kakr65tm4rb60n7', 'A1', 'first.txt', 2, 'A1|M1|2026-01-01|100,201'),
	('1kakr65tm4rb60n7', 'A2', 'first.txt', 3, 'A2|M2|2026-01-02|100,202'),
	('1kakr65tm4rb60n7', 'B1', 'second.txt', 2, 'B1|M1|2026-01-01|100,201'),
	('1kakr65tm4rb60n7', 'B2', 'second.txt', 3, 'B2|M2|2026-01-02|100,202'),
	('1kakr65tm4rb60n7', 'B3', 'second.txt', 4, 'B3|M3|2026-01-03|100,203'),
	('1kakr65tm4rb60n7', 'B4', 'second.txt', 5, 'B4|M4|2026-01-04|100,204'),
	('1kakr65tm4rb60n7', 'A3', 'first.txt', 4, 'A3|M3|2026-01-03|100,203'),
	('1kakr65tm4rb60n7', 'A4', 'first.txt', 5, 'A4|M4|2026-01-04|100,204'),
	('1kakr65tm4rb60n7', 'A5', 'first.txt', 6, 'A5|M5|2026-01-05|100,205'),
	('1kakr65tm4rb60n7', 'A6', 'first.txt', 7, 'A6|M6|2026-01-06|100,206'),
	('1kakr65tm4rb60n7', 'A7', 'first.txt', 8, 'A7|M7|2026-01-07|100,207'),
	('1kakr65tm4rb60n7', 'A8', 'first.txt', 9, 'A8|M8|2026-01-08|100,208'),
	('1kakr65tm4rb60n7', 'A9', 'first.txt', 10, 'A9|M9|2026-01-09|100,209');
INSERT INTO public.claim_service VALUES
	('1kakr65tm4rb60n7', 'A1', 1, '100', 'M1', '2026-01-01'),
	('1kakr65tm4rb60n7', 'A1', 2, '201', 'M1', '2026-01-01'),
	('1kakr65tm4rb60n7', 'A2', 1, '100', 'M2', '2026-01-02'),
	('1kakr65tm4rb60n7', 'A2', 2, '202', 'M2', '2026-01-02'),
	('1kakr65tm4rb60n7', 'B1', 1, '100', 'M1', '2026-01-01'),
	('1kakr65tm4rb60n7', 'B1', 2, '201', 'M1', '2026-01-01'),
	('1kakr65tm4rb60n7', 'B2', 1, '100', 'M2', '2026-01-02'),
	('1kakr65tm4rb60n7', 'B2', 2, '202', 'M2', '2026-01-02'),
	('1kakr65tm4rb60n7', 'B3', 1, '100', 'M3', '2026-01-03'),
	('1kakr65tm4rb60n7', 'B3', 2, '203', 'M3', '2026-01-03'),
	('1kakr65tm4rb60n7', 'B4', 1, '100', 'M4', '2026-01-04'),
	('1kakr65tm4rb60n7', 'B4', 2, '204', 'M4', '2026-01-04'),
	('1kakr65tm4rb60n7', 'A3', 1, '100', 'M3', '2026-01-03'),
	('1kakr65tm4rb60n7', 'A3', 2, '203', 'M3', '2026-01-03'),
	('1kakr65tm4rb60n7', 'A4', 1, '100', 'M4', '2026-01-04'),
	('1kakr65tm4rb60n7', 'A4', 2, '204', 'M4', '2026-01-04'),
	('1kakr65tm4rb60n7', 'A5', 1, '100', 'M5', '2026-01-05'),
	('1kakr65tm4rb60n7', 'A5', 2, '205', 'M5', '2026-01-05'),
	('1kakr65tm4rb60n7', 'A6', 1, '100', 'M6', '2026-01-06'),
	('1kakr65tm4rb60n7', 'A6', 2, '206', 'M6', '2026-01-06'),
	('1kakr65tm4rb60n7', 'A7', 1, '100', 'M7', '2026-01-07'),
	('1kakr65tm4rb60n7', 'A7', 2, '207', 'M7', '2026-01-07'),
	('1kakr65tm4rb60n7', 'A8', 1, '100', 'M8', '2026-01-08'),
	('1kakr65tm4rb60n7', 'A8', 2, '208', 'M8', '2026-01-08'),
	('1kakr65tm4rb60n7', 'A9', 1, '100', 'M9', '2026-01-09'),
	('1kakr65tm4rb60n7', 'A9', 2, '209', 'M9', '2026-01-09');
INSERT INTO public.employee VALUES
	('1kakr60ld1fvdcem', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakr60ld1fvdcem', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakr60ld1fvdcem', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakr60ld1fvdcem', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakr60ld1fvdcem', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakr60ld1fvdcem', '8', 'Name 8', 'Köln', 'Engineer', 2008, 2020, 12),
	('1kakr60ld1fvdcem', '9', 'Name 9', 'Köln', 'Engineer', 2009, 2020, 11),
	('1kakr61nr05a5h8i', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakr61nr05a5h8i', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakr61nr05a5h8i', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakr61nr05a5h8i', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakr61nr05a5h8i', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakr62fj3sl89h7', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakr62fj3sl89h7', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakr62fj3sl89h7', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakr6eam32ir0kd', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakr6eam32ir0kd', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakr6eam32ir0kd', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakr6eam32ir0kd', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakr6eam32ir0kd', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakr6fg3cganjpg', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakr6fg3cganjpg', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakr6fg3cganjpg', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakr6h2i3p50do2', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakr6h2i3p50do2', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakr6h2i3p50do2', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakr6h2i3p50do2', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakr6h2i3p50do2', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakr6h2i3p50do2', '8', 'Name 8', 'Köln', 'Engineer', 2008, 2020, 12),
	('1kakr6h2i3p50do2', '9', 'Name 9', 'Köln', 'Engineer', 2009, 2020, 11),
	('1kakr6h2i3p50do2', '2', 'Name 2', 'Köln', 'Engineer', 2010, 2020, 10),
	('1kakr6h2i3p50do2', '7', 'Name 7', 'Köln', 'Engineer', 2010, 2020, 10);
INSERT INTO public.note VALUES
	('k1', ''),
	('k2', ''),
	('k3', ''),
	('k4', '');
INSERT INTO public.price VALUES
	('k1', 1.5, ''),
	('k2', 2.5, ''),
	('k3', 3.5, ''),
	('k4', 4.5, ''),
	('k5', 5.5, ''),
	('k6', 6.5, ''),
	('k7', 7.5, ''),
	('k8', 8.5, ''),
	('k9', 9.5, '');
INSERT INTO public.stock VALUES
	('k1', 2.5, '2026-01-01'),
	('k2', 4.5, '2026-01-02'),
	('k3', 6.5, '2026-01-03'),
	('k4', 8.5, '2026-01-04'),
	('k5', 10.5, '2026-01-05'),
	('k8', 8.5, '2026-01-08'),
	('k9', 9.5, '2026-01-09'),
	('k6', 6.5, '2026-01-06'),
	('k7', 7.5, '2026-01-07');
SELECT pg_catalog.setval('public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_aft_chunkwise_id_seq', 9, true);
SELECT pg_catalog.setval('public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_bef_chunkwise_id_seq', 1, false);
SELECT pg_catalog.setval('public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_aft_chunkwise_id_seq', 9, true);
SELECT pg_catalog.setval('public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_bef_chunkwise_id_seq', 9, true);
ALTER TABLE ONLY public.employee
    ADD CONSTRAINT "PK_1f4a53f7ffb74c3f9d03d5fdb91" PRIMARY KEY ("instanceId", id);
ALTER TABLE ONLY public.claim_audit
    ADD CONSTRAINT "PK_269360c7c4cd326a37509cb5628" PRIMARY KEY ("instanceId", "claimId");
ALTER TABLE ONLY public.chunkwise_step_execution
    ADD CONSTRAINT "PK_2718165785598ffd9d7daedfb9a" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_cluster
    ADD CONSTRAINT "PK_286899a6e9032df6743171d2cf3" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_deletion
    ADD CONSTRAINT "PK_4409db61aeee0720b8092515888" PRIMARY KEY (instance_id);
ALTER TABLE ONLY public.chunkwise_migration
    ADD CONSTRAINT "PK_59090953eaa28210ac766c4d6fc" PRIMARY KEY (name);
ALTER TABLE ONLY public.chunkwise_inbox
    ADD CONSTRAINT "PK_661fc94e77b371898682d47421b" PRIMARY KEY (name);
ALTER TABLE ONLY public.attendance_summary
    ADD CONSTRAINT "PK_70f335cf126b70e97cc2765d2a3" PRIMARY KEY ("instanceId", "studentId");
ALTER TABLE ONLY public.chunkwise_work
    ADD CONSTRAINT "PK_7281f211740ce93d42090667d30" PRIMARY KEY (id);
ALTER TABLE ONLY public.claim_service
    ADD CONSTRAINT "PK_75aa3687e204b6ba4eec5721d50" PRIMARY KEY ("instanceId", "claimId", "position");
ALTER TABLE ONLY public.chunkwise_inbox_file
    ADD CONSTRAINT "PK_7839ef252e9d47aa5db33c99baa" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_correction
    ADD CONSTRAINT "PK_7dd9356cabcc55efc962754ae37" PRIMARY KEY (instance_id, fingerprint, id);
ALTER TABLE ONLY public.chunkwise_notification
    ADD CONSTRAINT "PK_88b0ec734c2f5489135a2129f8e" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_child_link
    ADD CONSTRAINT "PK_8bd36bf3bb6f78cbea619a5977a" PRIMARY KEY (stream_key);
ALTER TABLE ONLY public.chunkwise_job_instance
    ADD CONSTRAINT "PK_90e29ce833d07fed056efe60ce1" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_job_execution
    ADD CONSTRAINT "PK_954415fc853b0100cb353d89ea1" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_log
    ADD CONSTRAINT "PK_a50e239787e386bb53f170d9416" PRIMARY KEY (instance_id, execution_id, id);
ALTER TABLE ONLY public.chunkwise_reject
    ADD CONSTRAINT "PK_b568c5cad1e2d70840a96f49f9f" PRIMARY KEY (instance_id, id);
ALTER TABLE ONLY public.chunkwise_context
    ADD CONSTRAINT "PK_cfe4a0d4cab961f2857629ff4c4" PRIMARY KEY (instance_id, scope, name);
ALTER TABLE ONLY public.chunkwise_file
    ADD CONSTRAINT "PK_d20285791513421f12cecc9275c" PRIMARY KEY (instance_id, name);
ALTER TABLE ONLY public.chunkwise_input
    ADD CONSTRAINT "PK_e95c00837f26f5ac87d2faea78c" PRIMARY KEY (instance_id, file_index);
ALTER TABLE ONLY public.chunkwise_schedule
    ADD CONSTRAINT "PK_f47ae5c7d124822b7be4fa7227b" PRIMARY KEY (name);
ALTER TABLE ONLY public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after
    ADD CONSTRAINT chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after_pkey PRIMARY KEY (chunkwise_id);
ALTER TABLE ONLY public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before
    ADD CONSTRAINT chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before_pkey PRIMARY KEY (chunkwise_id);
ALTER TABLE ONLY public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after
    ADD CONSTRAINT chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after_pkey PRIMARY KEY (chunkwise_id);
ALTER TABLE ONLY public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before
    ADD CONSTRAINT chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before_pkey PRIMARY KEY (chunkwise_id);
ALTER TABLE ONLY public.chunkwise_undo
    ADD CONSTRAINT chunkwise_undo_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.price
    ADD CONSTRAINT price_pkey PRIMARY KEY (sku);
ALTER TABLE ONLY public.stock
    ADD CONSTRAINT stock_pkey PRIMARY KEY (sku);
CREATE INDEX chunkwise_child_link_child_instance_id ON public.chunkwise_child_link USING btree (child_instance_id);
CREATE INDEX chunkwise_child_link_instance_id ON public.chunkwise_child_link USING btree (instance_id);
CREATE INDEX chunkwise_inbox_file_latest ON public.chunkwise_inbox_file USING btree (inbox, launched_at);
CREATE INDEX chunkwise_input_content_key ON public.chunkwise_input USING btree (content_key, instance_id);
CREATE INDEX chunkwise_input_header_key ON public.chunkwise_input USING btree (header_key, instance_id);
CREATE UNIQUE INDEX chunkwise_job_execution_instance_id_attempt ON public.chunkwise_job_execution USING btree (instance_id, attempt);
CREATE INDEX chunkwise_job_execution_job_name_id ON public.chunkwise_job_execution USING btree (job_name, id);
CREATE INDEX chunkwise_job_execution_launched_by_id ON public.chunkwise_job_execution USING btree (launched_by, id);
CREATE UNIQUE INDEX chunkwise_job_execution_request_key ON public.chunkwise_job_execution USING btree (request_key);
CREATE INDEX chunkwise_job_execution_status_id ON public.chunkwise_job_execution USING btree (status, id);
CREATE INDEX chunkwise_job_execution_subject_instance_id ON public.chunkwise_job_execution USING btree (subject_instance_id);
CREATE INDEX chunkwise_job_execution_upload_id ON public.chunkwise_job_execution USING btree (upload_id);
CREATE UNIQUE INDEX chunkwise_job_instance_identity_hash ON public.chunkwise_job_instance USING btree (identity_hash);
CREATE INDEX chunkwise_notification_due ON public.chunkwise_notification USING btree (endpoint, next_attempt_at, id);
CREATE INDEX chunkwise_notification_instance_id ON public.chunkwise_notification USING btree (instance_id);
CREATE INDEX chunkwise_step_execution_instance_id_name_pass ON public.chunkwise_step_execution USING btree (instance_id, name, pass);
CREATE INDEX chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after_key ON public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_after USING btree (sku);
CREATE INDEX chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before_key ON public.chunkwise_undo_1kakr6ibe3426ti9_bc186ac0d9_before USING btree (sku);
CREATE INDEX chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after_key ON public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_after USING btree (sku);
CREATE INDEX chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before_key ON public.chunkwise_undo_1kakr6jf14a2iisv_bc186ac0d9_before USING btree (sku);
CREATE INDEX chunkwise_work_execution_id ON public.chunkwise_work USING btree (execution_id);
CREATE UNIQUE INDEX chunkwise_work_job_name_place ON public.chunkwise_work USING btree (job_name, place);
