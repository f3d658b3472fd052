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
    ended_at bigint
);
CREATE TABLE public.chunkwise_job_instance (
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    job_name character varying(255) NOT NULL COLLATE pg_catalog."C",
    identity_hash character varying(64) COLLATE pg_catalog."C",
    parent_id character varying(16) COLLATE pg_catalog."C",
    created_at bigint NOT NULL
);
CREATE TABLE public.chunkwise_migration (
    name character varying(255) NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.chunkwise_reject (
    instance_id character varying(16) NOT NULL COLLATE pg_catalog."C",
    id character varying(16) NOT NULL COLLATE pg_catalog."C",
    step text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    file text COLLATE pg_catalog."C",
    layout character varying(64) NOT NULL COLLATE pg_catalog."C",
    record text NOT NULL COLLATE pg_catalog."C"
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
INSERT INTO public.attendance_summary VALUES
	('1kakps1fv7b31g84', 's1', 'Student', 3, 3),
	('1kakps1fv7b31g84', 's2', 'Student', 7, 3);
INSERT INTO public.chunkwise_cluster VALUES
	('1kakprrt688mamsp', 1798142030262);
INSERT INTO public.chunkwise_context VALUES
	('1kakps3oq4694f34', 'job', 'isNew', 'true');
INSERT INTO public.chunkwise_file VALUES
	('1kakprte080gkfgt', 'output.json', 'output.json', 1038, 'd462df1a88f1fdf206e0f17db51e3011b29188aa658f395641afdea29c05ce13'),
	('1kakps2lj420h775', 'first.result.txt', 'first.result.txt', 94, 'dcf2f5fc57fff215db3baefb7a325a04f27265ab87c734cdaffd1adab9e3ca02');
INSERT INTO public.chunkwise_job_execution VALUES
	('1kakprsi74aahinu', '1kakprsi74aahinv', 1, 'import-employees', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakprsfe6rh4l9k', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '63d4919ba8a00b941d470d310330303be7edc69e7c570a11c3d6735758eb3267', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798142030407, 1798142030530, 1798142031157),
	('1kakprte080gkfgs', '1kakprte080gkfgt', 1, 'convert-file', NULL, 'COMPLETED', 'COMPLETED', '', false, '{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"json"}', '1kakprtbudbbelkt', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', 'ba873ef0339303f92ed60321489be42b3c5f019e874d7c4dcb659c1c9fe6318e', '3c0e8cecad3623bab34440dac29bba957f43b496abd464b6a9057ff6f1436085', 1798142031296, 1798142031398, 1798142031974),
	('1kakpru6lehtjroc', '1kakpru6lehtjrod', 1, 'import-employees', NULL, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', false, '{"skipLimit":1,"chunkSize":2}', '1kakpru5ter2e3ch', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '4163b13e86d7fbe99e5556f090cee07d32e9afeb85475f6c9ccb2b19ee18ff09', '28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3', 1798142032085, 1798142032147, 1798142032337),
	('1kakps0cb5e7gr7n', '1kakps0cb5e7gr7o', 1, 'convert-file', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"csv"}', '1kakps0bq84okeu8', '[{"field":"file","name":"input.json","size":73,"sha256":"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5"}]', '7a34d5e731d0759d352cfdb50207c70467e7ef33186122baf0765f1d43461c56', '1d058ca29a306ca2cf003c64e066792612b625e0e5010c25702e5486803b6ad1', 1798142034315, 1798142034347, NULL),
	('1kakpruh6fr9gnc7', '1kakpruh6fr9gnc8', 1, 'convert-file', NULL, 'STOPPED', 'STOPPED', 'The execution was asked to stop.', true, '{"skipLimit":100,"escapeFormulas":true,"chunkSize":2,"to":"jsonl"}', '1kakprufccib7v73', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', 'a92eef8737549c82c8c4918cc3c2290294c8dc4d866f01fc5a2e7e1070497df3', '28e452cef30be69bc4cff5ab7b088a42b6b3c0bf4513db2ae296d93a34edc0ba', 1798142032422, 1798142032467, 1798142032865),
	('1kakprv1l1qfltar', '1kakprv1l1qfltas', 1, 'import-employees', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakprv0871992tj', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '580bdad59d6ec80b995ece4637280dd1756c3ee25e6bbcf3f3b7af03e63b9769', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798142032949, 1798142033022, NULL),
	('1kakps1fv7b31g83', '1kakps1fv7b31g84', 1, 'summarize-attendance', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakps1etf5agvid', '[{"field":"file","name":"input.csv","size":186,"sha256":"56a1d8ec7112b951218baf45a31917edbc85f71b798dcce41f77caa7561c175d"}]', 'e8e4d468e307ecf214273b08b5e1d57c43fc2b77e7c08af2f450c5e36c4c389d', '4a8334d61874c7fd3a463bd4bcdfc41471287c9ec3dc6a59453a1b8ef3807794', 1798142035455, 1798142035481, NULL),
	('1kakps2lj420h774', '1kakps2lj420h775', 1, 'import-claims', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakps2l1e3melo2', '[{"field":"file","name":"first.txt","size":267,"sha256":"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0"},{"field":"file","name":"second.txt","size":267,"sha256":"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f"}]', 'b7349ce4d1fae5534aa04b2545fd2ae23ca52d74182e7a7c19c4545abc641bd9', 'b58aba575e8dcfe5dce924427a8338beaf912e8094aec5c309cf3fea08682dd8', 1798142036659, 1798142036684, NULL),
	('1kakps3oq4694f33', '1kakps3oq4694f34', 1, 'import-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"mode":"insert","chunkSize":2,"table":"note"}', '1kakps3og6pt1sch', '[{"field":"file","name":"notes.json","size":208,"sha256":"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33"}]', '679db5bd0919001cc020725a3571d8076620f2410c5e74d2b4227ea3bb7aa253', 'a3c506d47f2c2a423221969991fbc4788fc9a5180cdbcc46e27791977429bf30', 1798142037786, 1798142037808, NULL),
	('1kakps4s1143c6f8', '1kakps4s1143c6f9', 1, 'export-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"to":"csv","chunkSize":2,"table":"price"}', NULL, '[]', 'ae48d380b05adeaf4aec8d29c26a4ab3b4dd1715c50fe3a5698f9a6cf89d8852', '7f4c7d59fd784eaf72dc4026d9eba902ccea1c9abdc7c35478c460a0c998ee40', 1798142038913, 1798142038943, NULL),
	('1kakps6224e8a1ab', '1kakps6236ctafje', 1, 'export-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"to":"xlsx","chunkSize":2,"table":"price"}', NULL, '[]', '9524506acf66a116a8ef69a0a5cd205a3991aa73a05820ab7852d868af6d84ee', '16c33c7402c0ba32609f62a913ab3edceb4e820bd62141027b9f83d81b1189f3', 1798142040131, 1798142040276, NULL),
	('1kakps7bqfmfp3la', '1kakps7bqfmfp3lb', 1, 'export-table', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"to":"jsonl","chunkSize":2,"table":"price"}', NULL, '[]', '7e2244d78e190571d4dfa3de8beb8eebec1f45e50c2578ad3031db3417116c45', '4c049c8c2aae9cfd9df315393a6032ed533f7561a0c358d26e0329ace60bc153', 1798142041466, 1798142041477, NULL),
	('1kakps8epb7q9k5f', '1kakps8epb7q9k5g', 1, 'import-employees', NULL, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', false, '{"skipLimit":1,"chunkSize":2}', '1kakps8ef06lok69', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '5ac1f2281046a7936711816dbad80ddcaa2e4cb7da1981e1f54e4764973a8e1c', '28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3', 1798142042585, 1798142042598, 1798142042681),
	('1kakps8dj6no8hga', '1kakps8dj6no8hgb', 1, 'parent', NULL, 'FAILED', 'FAILED', 'import-employees, execution 1kakps8epb7q9k5f: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', false, '{"chunkSize":2,"skipLimit":1}', '1kakps8d71qh5n57', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '6971f2bc085a1f111750e49f6ae42252692b108b429da481f899eeb6079ac96f', '176979817cb89a7d82f39f87f5413621bd4dd80caab9f3b5550832f062599fe6', 1798142042547, 1798142042559, 1798142042728),
	('1kakps8k497rqn9h', '1kakps8k497rqn9i', 1, 'parent', NULL, 'STARTED', 'UNKNOWN', '', false, '{"chunkSize":2,"skipLimit":100}', '1kakps8jr9ke7v7a', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '00c140d36c42b460829e1beb7791c7eb57b53cf1e5d52ee2b00ece7ee91d22b5', 'd46d84f244640d26e3061ccff022d3a52be28b5ec970aa4967a298b2c2b9227a', 1798142042756, 1798142042769, NULL),
	('1kakps8le66mmbfc', '1kakps8le66mmbfd', 1, 'import-employees', NULL, 'STARTED', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakps8l6csvmc3g', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '7000ae963229b854fc5dabca5756e0821e0fc3657b5686bbcd41181488be5899', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798142042798, 1798142042809, NULL),
	('1kakps9m7633seip', '1kakps9m7633seiq', 1, 'import-employees', NULL, 'STARTING', 'UNKNOWN', '', false, '{"skipLimit":100,"chunkSize":2}', '1kakps9lv8cn4oh5', '[{"field":"file","name":"input.csv","size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115"}]', '6250c306f9568072d4519a21eddff7793d0d83bec5c29f1a7b38e68576ce544c', 'b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55', 1798142043847, NULL, NULL);
INSERT INTO public.chunkwise_job_instance VALUES
	('1kakprsi74aahinv', 'import-employees', NULL, NULL, 1798142030407),
	('1kakprte080gkfgt', 'convert-file', NULL, NULL, 1798142031296),
	('1kakpru6lehtjrod', 'import-employees', NULL, NULL, 1798142032085),
	('1kakpruh6fr9gnc8', 'convert-file', NULL, NULL, 1798142032422),
	('1kakprv1l1qfltas', 'import-employees', NULL, NULL, 1798142032949),
	('1kakps0cb5e7gr7o', 'convert-file', NULL, NULL, 1798142034315),
	('1kakps1fv7b31g84', 'summarize-attendance', NULL, NULL, 1798142035455),
	('1kakps2lj420h775', 'import-claims', NULL, NULL, 1798142036659),
	('1kakps3oq4694f34', 'import-table', NULL, NULL, 1798142037786),
	('1kakps4s1143c6f9', 'export-table', NULL, NULL, 1798142038913),
	('1kakps6236ctafje', 'export-table', NULL, NULL, 1798142040131),
	('1kakps7bqfmfp3lb', 'export-table', NULL, NULL, 1798142041466),
	('1kakps8dj6no8hgb', 'parent', NULL, NULL, 1798142042547),
	('1kakps8epb7q9k5g', 'import-employees', NULL, '1kakps8dj6no8hgb', 1798142042585),
	('1kakps8k497rqn9i', 'parent', NULL, NULL, 1798142042756),
	('1kakps8le66mmbfd', 'import-employees', NULL, '1kakps8k497rqn9i', 1798142042798),
	('1kakps9m7633seiq', 'import-employees', NULL, NULL, 1798142043847);
INSERT INTO public.chunkwise_migration VALUES
	('repository/create-repository'),
	('job:import-claims/create-claims'),
	('job:import-employees/create-employee'),
	('job:summarize-attendance/create-attendance-summary');
INSERT INTO public.chunkwise_reject VALUES
	('1kakprsi74aahinv', '1kakprt2u75h5nc5', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","row":{"columns":["id","name","city","designation","joiningYear","terminationYear"],"cells":["2","Name 2","Köln","Engineer","soon","2020"],"delimiter":","}}'),
	('1kakprsi74aahinv', '1kakprt6f5viubk7', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":8,"raw":"7,Name 7,Köln,Engineer,soon,2020","row":{"columns":["id","name","city","designation","joiningYear","terminationYear"],"cells":["7","Name 7","Köln","Engineer","soon","2020"],"delimiter":","}}'),
	('1kakpru6lehtjrod', '1kakprubo8uo02bq', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","row":{"columns":["id","name","city","designation","joiningYear","terminationYear"],"cells":["2","Name 2","Köln","Engineer","soon","2020"],"delimiter":","}}'),
	('1kakprv1l1qfltas', '1kakprvb6a3ri0qb', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","row":{"columns":["id","name","city","designation","joiningYear","terminationYear"],"cells":["2","Name 2","Köln","Engineer","soon","2020"],"delimiter":","}}'),
	('1kakps8epb7q9k5g', '1kakps8g25dl2dim', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","row":{"columns":["id","name","city","designation","joiningYear","terminationYear"],"cells":["2","Name 2","Köln","Engineer","soon","2020"],"delimiter":","}}'),
	('1kakps8le66mmbfd', '1kakps8mecvecjd2', 'load', 'InvalidRecordError', 'input.csv', 'fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b', '{"step":"load","phase":"read","kind":"InvalidRecordError","errors":[{"field":"joiningYear","message":"\"soon\" is not a whole number"}],"file":"input.csv","line":3,"raw":"2,Name 2,Köln,Engineer,soon,2020","row":{"columns":["id","name","city","designation","joiningYear","terminationYear"],"cells":["2","Name 2","Köln","Engineer","soon","2020"],"delimiter":","}}');
INSERT INTO public.chunkwise_schedule VALUES
	('nightly', '1kakprse9dh0k6fq', 'api', 'export-table', '{"cron":"0 3 * * *","timeZone":"Europe/Lisbon","parameters":{"table":"employee"},"overlap":"skip","missed":"once"}', false, NULL, NULL, NULL, NULL);
INSERT INTO public.chunkwise_step_execution VALUES
	('1kakprujb7u4r4ru', '1kakpruh6fr9gnc7', '1kakpruh6fr9gnc8', 1, 'convert', 1, '530e9775154d40f7876944a23c93feaf', NULL, NULL, 4, 'STOPPED', 'STOPPED', 'The execution was asked to stop.', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{"columns":["id","name","city","designation","joiningYear","terminationYear"]},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":185,"line":6,"layout":"2,\"","conventions":{}}},"writer":[[{"end":{"segment":"2336659bf10c3298.spool","length":680},"settings":"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY"}]]}', '[]', 0.5285714285714286, 1798142032497, 1798142032854),
	('1kakprti00ujm4fn', '1kakprte080gkfgs', '1kakprte080gkfgt', 1, 'convert', 1, '577731e88d194503adb998467a499c84', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 5, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{"columns":["id","name","city","designation","joiningYear","terminationYear"]},"reader":{"format":"csv","records":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":350,"line":11,"layout":"2,\"","conventions":{}}},"writer":[[{"end":{"segment":"98a1e2139b4e34e7.spool","length":1456},"settings":"2Du0o3Zj7YlRHNosz2Dt9wZg8sVogyHLJC4HFPXfGWc"}]]}', '[]', 1, 1798142031430, 1798142031941),
	('1kakprsnt7v42khp', '1kakprsi74aahinu', '1kakprsi74aahinv', 1, 'load', 1, '3daf03ddbe83419aa0ae1f416b84f707', NULL, NULL, 7, 'COMPLETED', 'COMPLETED', '', 7, 7, 0, 2, 0, 0, 5, 0, 7, 0, 2, '{"position":9,"skipCount":2,"totals":{"records":9,"written":7,"filtered":0,"rejected":2},"context":{},"reader":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":350,"line":11,"layout":"2,\"","conventions":{}},"writer":[[0]]}', '[]', 1, 1798142030625, 1798142031121),
	('1kakprv5uckhipu4', '1kakprv1l1qfltar', '1kakprv1l1qfltas', 1, 'load', 1, 'b5bd488363784265a2ff8e187919a979', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 3, 3, 0, 1, 0, 0, 2, 0, 3, 0, 1, '{"position":4,"skipCount":1,"totals":{"records":4,"written":3,"filtered":0,"rejected":1},"context":{},"reader":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":185,"line":6,"layout":"2,\"","conventions":{}},"writer":[[0]]}', '[]', 0.5285714285714286, 1798142033114, NULL),
	('1kakpru8u5dkn18v', '1kakpru6lehtjroc', '1kakpru6lehtjrod', 1, 'load', 1, 'c0879bf0ba30458789da18684da6f2ec', NULL, NULL, 5, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 5, 5, 0, 1, 0, 0, 3, 1, 5, 0, 1, '{"position":6,"skipCount":1,"totals":{"records":6,"written":5,"filtered":0,"rejected":1},"context":{},"reader":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":251,"line":8,"layout":"2,\"","conventions":{}},"writer":[[0]]}', '[]', 0.7171428571428572, 1798142032161, 1798142032322),
	('1kakps1h0542stbm', '1kakps1fv7b31g83', '1kakps1fv7b31g84', 1, 'summarize', 1, 'bf94094e3adb4e4cbe0297e98d6ad96c', NULL, NULL, 2, 'STARTED', 'EXECUTING', '', 2, 2, 0, 0, 0, 0, 1, 0, 4, 0, 0, '{"position":2,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"cursor":{"taken":4},"order":{"last":"s2","orders":[0,4,6],"seen":["s1","s2"]}},"writer":[[0]]}', '[]', 1, 1798142035491, NULL),
	('1kakps0dq60lrkfo', '1kakps0cb5e7gr7n', '1kakps0cb5e7gr7o', 1, 'convert', 1, '8dbf7e04cf3142c1bd5fb2fb5e723c9b', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"format":"json","records":{"text":{"size":73,"sha256":"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5","encoding":"utf-8","markBytes":0,"offset":0,"skip":32,"line":1},"scanner":{"depth":1,"indent":-1,"recordIndent":-1,"found":true,"started":true},"selected":""}},"writer":[[{"end":{"segment":"d6bff633a4e7a412.spool","length":169},"settings":"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY"}]]}', '[]', 0.4383561643835616, 1798142034365, NULL),
	('1kakps2mf9t4krml', '1kakps2lj420h774', '1kakps2lj420h775', 1, 'load', 1, '1038b1fb3e9b4d77b665eab2da7098f7', NULL, NULL, 2, 'STARTED', 'EXECUTING', '', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', NULL, 1798142036688, NULL),
	('1kakps2mo1mkn5ig', '1kakps2lj420h774', '1kakps2lj420h775', 1, 'load', 1, '693dee574faa4572bde6d94571fc2c46', '1038b1fb3e9b4d77b665eab2da7098f7', '{"parentKey":"1038b1fb3e9b4d77b665eab2da7098f7","index":1,"label":"second.txt","value":{"name":"second.txt","sha256":"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f"}}', 4, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"size":267,"sha256":"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f","encoding":"utf-8","markBytes":0,"offset":0,"skip":142,"line":6,"layout":"2|\"","conventions":{}},"writer":[[[[0],[[[0]]],[{"end":{"segment":"630f59dfc8783dd7.spool","length":222},"settings":"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE"}]]]]}', '[]', 0.5318352059925093, 1798142036709, NULL),
	('1kakps4t86g26h1i', '1kakps4s1143c6f8', '1kakps4s1143c6f9', 1, 'export', 1, '9a17a0235e4d4781bb10a67f950db14e', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"order":"hrAWJIlG","position":["k4"]},"writer":[[{"end":{"segment":"26a4bdbc12840fbe.spool","length":212},"settings":"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY"}]]}', '[]', NULL, 1798142038960, NULL),
	('1kakps69272crd2r', '1kakps6224e8a1ab', '1kakps6236ctafje', 1, 'export', 1, '1e0fddb68f144d92adc848856093342a', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"order":"hrAWJIlG","position":["k4"]},"writer":[[{"end":{"segment":"7e9af78a93fea5f2.spool","length":735},"settings":"GcX78QPv_CI4mBsXcnw_Ya2qRWfgcu_KNuy5rSfyQcs"}]]}', '[]', NULL, 1798142040358, NULL),
	('1kakps3qg44flpne', '1kakps3oq4694f33', '1kakps3oq4694f34', 1, 'create', 1, '7704f24139e4461a8d4328fd22c2719c', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', 1, 1798142037841, 1798142037863),
	('1kakps2mnb8j6pm3', '1kakps2lj420h774', '1kakps2lj420h775', 1, 'load', 1, '65e45044a03b4577a47249e77f34456a', '1038b1fb3e9b4d77b665eab2da7098f7', '{"parentKey":"1038b1fb3e9b4d77b665eab2da7098f7","index":0,"label":"first.txt","value":{"name":"first.txt","sha256":"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0"}}', 8, 'COMPLETED', 'COMPLETED', '', 9, 9, 0, 0, 0, 0, 5, 0, 9, 0, 0, '{"position":9,"skipCount":0,"totals":{"records":9,"written":9,"filtered":0,"rejected":0},"context":{},"reader":{"size":267,"sha256":"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0","encoding":"utf-8","markBytes":0,"offset":0,"skip":267,"line":11,"layout":"2|\"","conventions":{}},"writer":[[[[0],[[[0]]],[{"end":{"segment":"b10821ec1d6fcea2.spool","length":448},"settings":"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE"}]]]]}', '[]', 1, 1798142036708, 1798142036816),
	('1kakps3ra6rdtchn', '1kakps3oq4694f33', '1kakps3oq4694f34', 1, 'load', 1, '38ab30d1252e4a938546565408192b5b', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"format":"json","records":{"text":{"size":208,"sha256":"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33","encoding":"utf-8","markBytes":0,"offset":0,"skip":92,"line":1},"scanner":{"depth":1,"indent":-1,"recordIndent":-1,"found":true,"started":true},"selected":""}},"writer":[[0]]}', '[]', 0.4423076923076923, 1798142037867, NULL),
	('1kakps3po8imo2bs', '1kakps3oq4694f33', '1kakps3oq4694f34', 1, 'look', 1, '13d32225ba04451f851fc0ff2ddbd507', NULL, NULL, 3, 'COMPLETED', 'COMPLETED', '', 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{},"done":true}', '[]', 1, 1798142037818, 1798142037834),
	('1kakps7ca8j82hpe', '1kakps7bqfmfp3la', '1kakps7bqfmfp3lb', 1, 'export', 1, '48141f10af784ca28cb6d380802b5225', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 4, 4, 0, 0, 0, 0, 2, 0, 4, 0, 0, '{"position":4,"skipCount":0,"totals":{"records":4,"written":4,"filtered":0,"rejected":0},"context":{},"reader":{"order":"hrAWJIlG","position":["k4"]},"writer":[[{"end":{"segment":"d2ed69c75a50370d.spool","length":334},"settings":"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY"}]]}', '[]', NULL, 1798142041483, NULL),
	('1kakps8fc3hren8e', '1kakps8epb7q9k5f', '1kakps8epb7q9k5g', 1, 'load', 1, '7610d0f146a9402988a5b1a022f91b09', NULL, NULL, 5, 'FAILED', 'FAILED', 'More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 5, 5, 0, 1, 0, 0, 3, 1, 5, 0, 1, '{"position":6,"skipCount":1,"totals":{"records":6,"written":5,"filtered":0,"rejected":1},"context":{},"reader":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":251,"line":8,"layout":"2,\"","conventions":{}},"writer":[[0]]}', '[]', 0.7171428571428572, 1798142042605, 1798142042654),
	('1kakps8e5bn6fp87', '1kakps8dj6no8hga', '1kakps8dj6no8hgb', 1, 'child', 1, 'dd841f785d694d4f8b197023d6c241c1', NULL, NULL, 2, 'FAILED', 'FAILED', 'import-employees, execution 1kakps8epb7q9k5f: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: "soon" is not a whole number', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{}}', '[]', NULL, 1798142042567, 1798142042723),
	('1kakps8kv357vpgt', '1kakps8k497rqn9h', '1kakps8k497rqn9i', 1, 'child', 1, '27a0fe11f1024a4b9744f034ee832eea', NULL, NULL, 1, 'STARTED', 'EXECUTING', '', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '{"position":0,"skipCount":0,"totals":{"records":0,"written":0,"filtered":0,"rejected":0},"context":{}}', '[]', NULL, 1798142042784, NULL),
	('1kakps8lsacjhktg', '1kakps8le66mmbfc', '1kakps8le66mmbfd', 1, 'load', 1, 'ca6dc2ace4eb4361a3d915dedebbd2e4', NULL, NULL, 3, 'STARTED', 'EXECUTING', '', 3, 3, 0, 1, 0, 0, 2, 0, 3, 0, 1, '{"position":4,"skipCount":1,"totals":{"records":4,"written":3,"filtered":0,"rejected":1},"context":{},"reader":{"size":359,"sha256":"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115","encoding":"utf-8","markBytes":0,"offset":0,"skip":185,"line":6,"layout":"2,\"","conventions":{}},"writer":[[0]]}', '[]', 0.5285714285714286, 1798142042812, NULL);
INSERT INTO public.chunkwise_work VALUES
	('1kakps4s1143c6f8', '1kakps4s1143c6f8', 'export-table', NULL, 1, 1798142045455, NULL, 0),
	('1kakps7bqfmfp3la', '1kakps7bqfmfp3la', 'export-table', NULL, 1, 1798142045479, NULL, 0),
	('1kakps1fv7b31g83', '1kakps1fv7b31g83', 'summarize-attendance', NULL, 1, 1798142045511, NULL, 0),
	('1kakprv1l1qfltar', '1kakprv1l1qfltar', 'import-employees', NULL, 1, 1798142045571, NULL, 0),
	('1kakps6224e8a1ab', '1kakps6224e8a1ab', 'export-table', NULL, 1, 1798142045705, NULL, 0),
	('1kakps2lj420h774', '1kakps2lj420h774', 'import-claims', NULL, 1, 1798142045733, NULL, 0),
	('1kakps8k497rqn9h', '1kakps8k497rqn9h', 'parent', NULL, 1, 1798142045767, NULL, 0),
	('1kakps8le66mmbfc', '1kakps8le66mmbfc', 'import-employees', NULL, 1, 1798142045810, NULL, 0),
	('1kakps3oq4694f33', '1kakps3oq4694f33', 'import-table', NULL, 1, 1798142045833, NULL, 0),
	('1kakps9m7633seip', '1kakps9m7633seip', 'import-employees', NULL, 0, NULL, NULL, 0),
	('1kakps0cb5e7gr7n', '1kakps0cb5e7gr7n', 'convert-file', NULL, 1, 1798142045857, NULL, 0);
INSERT INTO public.claim_audit VALUES
	('1kakps2lj420h775', 'A1', 'first.txt', 2, 'A1|M1|2026-01-01|100,201'),
	('1kakps2lj420h775', 'A2', 'first.txt', 3, 'A2|M2|2026-01-02|100,202'),
	('1kakps2lj420h775', 'B1', 'second.txt', 2, 'B1|M1|2026-01-01|100,201'),
	('1kakps2lj420h775', 'B2', 'second.txt', 3, 'B2|M2|2026-01-02|100,202'),
	('1kakps2lj420h775', 'B3', 'second.txt', 4, 'B3|M3|2026-01-03|100,203'),
	('1kakps2lj420h775', 'B4', 'second.txt', 5, 'B4|M4|2026-01-04|100,204'),
	('1kakps2lj420h775', 'A3', 'first.txt', 4, 'A3|M3|2026-01-03|100,203'),
	('1kakps2lj420h775', 'A4', 'first.txt', 5, 'A4|M4|2026-01-04|100,204'),
	('1kakps2lj420h775', 'A5', 'first.txt', 6, 'A5|M5|2026-01-05|100,205'),
	('1kakps2lj420h775', 'A6', 'first.txt', 7, 'A6|M6|2026-01-06|100,206'),
	('1kakps2lj420h775', 'A7', 'first.txt', 8, 'A7|M7|2026-01-07|100,207'),
	('1kakps2lj420h775', 'A8', 'first.txt', 9, 'A8|M8|2026-01-08|100,208'),
	('1kakps2lj420h775', 'A9', 'first.txt', 10, 'A9|M9|2026-01-09|100,209');
INSERT INTO public.claim_service VALUES
	('1kakps2lj420h775', 'A1', 1, '100', 'M1', '2026-01-01'),
	('1kakps2lj420h775', 'A1', 2, '201', 'M1', '2026-01-01'),
	('1kakps2lj420h775', 'A2', 1, '100', 'M2', '2026-01-02'),
	('1kakps2lj420h775', 'A2', 2, '202', 'M2', '2026-01-02'),
	('1kakps2lj420h775', 'B1', 1, '100', 'M1', '2026-01-01'),
	('1kakps2lj420h775', 'B1', 2, '201', 'M1', '2026-01-01'),
	('1kakps2lj420h775', 'B2', 1, '100', 'M2', '2026-01-02'),
	('1kakps2lj420h775', 'B2', 2, '202', 'M2', '2026-01-02'),
	('1kakps2lj420h775', 'B3', 1, '100', 'M3', '2026-01-03'),
	('1kakps2lj420h775', 'B3', 2, '203', 'M3', '2026-01-03'),
	('1kakps2lj420h775', 'B4', 1, '100', 'M4', '2026-01-04'),
	('1kakps2lj420h775', 'B4', 2, '204', 'M4', '2026-01-04'),
	('1kakps2lj420h775', 'A3', 1, '100', 'M3', '2026-01-03'),
	('1kakps2lj420h775', 'A3', 2, '203', 'M3', '2026-01-03'),
	('1kakps2lj420h775', 'A4', 1, '100', 'M4', '2026-01-04'),
	('1kakps2lj420h775', 'A4', 2, '204', 'M4', '2026-01-04'),
	('1kakps2lj420h775', 'A5', 1, '100', 'M5', '2026-01-05'),
	('1kakps2lj420h775', 'A5', 2, '205', 'M5', '2026-01-05'),
	('1kakps2lj420h775', 'A6', 1, '100', 'M6', '2026-01-06'),
	('1kakps2lj420h775', 'A6', 2, '206', 'M6', '2026-01-06'),
	('1kakps2lj420h775', 'A7', 1, '100', 'M7', '2026-01-07'),
	('1kakps2lj420h775', 'A7', 2, '207', 'M7', '2026-01-07'),
	('1kakps2lj420h775', 'A8', 1, '100', 'M8', '2026-01-08'),
	('1kakps2lj420h775', 'A8', 2, '208', 'M8', '2026-01-08'),
	('1kakps2lj420h775', 'A9', 1, '100', 'M9', '2026-01-09'),
	('1kakps2lj420h775', 'A9', 2, '209', 'M9', '2026-01-09');
INSERT INTO public.employee VALUES
	('1kakprsi74aahinv', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakprsi74aahinv', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakprsi74aahinv', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakprsi74aahinv', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakprsi74aahinv', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakprsi74aahinv', '8', 'Name 8', 'Köln', 'Engineer', 2008, 2020, 12),
	('1kakprsi74aahinv', '9', 'Name 9', 'Köln', 'Engineer', 2009, 2020, 11),
	('1kakpru6lehtjrod', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakpru6lehtjrod', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakpru6lehtjrod', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakpru6lehtjrod', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakpru6lehtjrod', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakprv1l1qfltas', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakprv1l1qfltas', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakprv1l1qfltas', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakps8epb7q9k5g', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakps8epb7q9k5g', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakps8epb7q9k5g', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16),
	('1kakps8epb7q9k5g', '5', 'Name 5', 'Köln', 'Engineer', 2005, 2020, 15),
	('1kakps8epb7q9k5g', '6', 'Name 6', 'Köln', 'Engineer', 2006, 2020, 14),
	('1kakps8le66mmbfd', '1', 'Name 1', 'Köln', 'Engineer', 2001, 2020, 19),
	('1kakps8le66mmbfd', '3', 'Name 3', 'Köln', 'Engineer', 2003, 2020, 17),
	('1kakps8le66mmbfd', '4', 'Name 4', 'Köln', 'Engineer', 2004, 2020, 16);
INSERT INTO public.note VALUES
	('k1', NULL),
	('k2', NULL),
	('k3', NULL),
	('k4', NULL);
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
ALTER TABLE ONLY public.attendance_summary
    ADD CONSTRAINT "PK_70f335cf126b70e97cc2765d2a3" PRIMARY KEY ("instanceId", "studentId");
ALTER TABLE ONLY public.chunkwise_work
    ADD CONSTRAINT "PK_7281f211740ce93d42090667d30" PRIMARY KEY (id);
ALTER TABLE ONLY public.claim_service
    ADD CONSTRAINT "PK_75aa3687e204b6ba4eec5721d50" PRIMARY KEY ("instanceId", "claimId", "position");
ALTER TABLE ONLY public.chunkwise_job_instance
    ADD CONSTRAINT "PK_90e29ce833d07fed056efe60ce1" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_job_execution
    ADD CONSTRAINT "PK_954415fc853b0100cb353d89ea1" PRIMARY KEY (id);
ALTER TABLE ONLY public.chunkwise_reject
    ADD CONSTRAINT "PK_b568c5cad1e2d70840a96f49f9f" PRIMARY KEY (instance_id, id);
ALTER TABLE ONLY public.chunkwise_context
    ADD CONSTRAINT "PK_cfe4a0d4cab961f2857629ff4c4" PRIMARY KEY (instance_id, scope, name);
ALTER TABLE ONLY public.chunkwise_file
    ADD CONSTRAINT "PK_d20285791513421f12cecc9275c" PRIMARY KEY (instance_id, name);
ALTER TABLE ONLY public.chunkwise_schedule
    ADD CONSTRAINT "PK_f47ae5c7d124822b7be4fa7227b" PRIMARY KEY (name);
ALTER TABLE ONLY public.price
    ADD CONSTRAINT price_pkey PRIMARY KEY (sku);
CREATE UNIQUE INDEX chunkwise_job_execution_instance_id_attempt ON public.chunkwise_job_execution USING btree (instance_id, attempt);
CREATE INDEX chunkwise_job_execution_job_name_id ON public.chunkwise_job_execution USING btree (job_name, id);
CREATE INDEX chunkwise_job_execution_launched_by_id ON public.chunkwise_job_execution USING btree (launched_by, id);
CREATE UNIQUE INDEX chunkwise_job_execution_request_key ON public.chunkwise_job_execution USING btree (request_key);
CREATE INDEX chunkwise_job_execution_status_id ON public.chunkwise_job_execution USING btree (status, id);
CREATE INDEX chunkwise_job_execution_upload_id ON public.chunkwise_job_execution USING btree (upload_id);
CREATE UNIQUE INDEX chunkwise_job_instance_identity_hash ON public.chunkwise_job_instance USING btree (identity_hash);
CREATE INDEX chunkwise_step_execution_instance_id_name_pass ON public.chunkwise_step_execution USING btree (instance_id, name, pass);
CREATE INDEX chunkwise_work_execution_id ON public.chunkwise_work USING btree (execution_id);
CREATE UNIQUE INDEX chunkwise_work_job_name_place ON public.chunkwise_work USING btree (job_name, place);
