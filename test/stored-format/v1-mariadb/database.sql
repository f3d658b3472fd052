SET foreign_key_checks = 0, time_zone = '+00:00';
CREATE TABLE `attendance_summary` (
  `instanceId` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `studentId` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `studentName` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `days` double NOT NULL,
  `value` double NOT NULL,
  PRIMARY KEY (`instanceId`,`studentId`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `attendance_summary` VALUES
('1kakps1ptcjcmv2v','s1','Student',3,3),
('1kakps1ptcjcmv2v','s2','Student',7,3);
CREATE TABLE `chunkwise_cluster` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `swept_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_cluster` VALUES
('1kakprrj7fdkbnh5',1798142029926);
CREATE TABLE `chunkwise_context` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `scope` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `value` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`instance_id`,`scope`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_context` VALUES
('1kakps4529a8p0rr','job','isNew','true');
CREATE TABLE `chunkwise_deletion` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `upload_ids` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `stream_keys` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `deleted_at` bigint(20) NOT NULL,
  PRIMARY KEY (`instance_id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
CREATE TABLE `chunkwise_file` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `path` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `size` bigint(20) NOT NULL,
  `sha256` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`instance_id`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_file` VALUES
('1kakprtda5cbrhov','output.json','output.json',1038,'d462df1a88f1fdf206e0f17db51e3011b29188aa658f395641afdea29c05ce13'),
('1kakps2v2covj4c1','first.result.txt','first.result.txt',94,'dcf2f5fc57fff215db3baefb7a325a04f27265ab87c734cdaffd1adab9e3ca02');
CREATE TABLE `chunkwise_job_execution` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `attempt` bigint(20) NOT NULL,
  `job_name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `launched_by` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `status` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `exit_code` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `exit_description` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `stop_requested` tinyint(1) NOT NULL,
  `parameters` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `upload_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `files` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `request_key` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `request_hash` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `created_at` bigint(20) NOT NULL,
  `started_at` bigint(20) DEFAULT NULL,
  `ended_at` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `chunkwise_job_execution_instance_id_attempt` (`instance_id`,`attempt`),
  UNIQUE KEY `chunkwise_job_execution_request_key` (`request_key`),
  KEY `chunkwise_job_execution_job_name_id` (`job_name`,`id`),
  KEY `chunkwise_job_execution_status_id` (`status`,`id`),
  KEY `chunkwise_job_execution_launched_by_id` (`launched_by`,`id`),
  KEY `chunkwise_job_execution_upload_id` (`upload_id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_job_execution` VALUES
('1kakprsc75vfu35u','1kakprsc75vfu35v',1,'import-employees',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakprs7783gki63','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','63d4919ba8a00b941d470d310330303be7edc69e7c570a11c3d6735758eb3267','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798142030215,1798142030426,1798142031163),
('1kakprtda5cbrhou','1kakprtda5cbrhov',1,'convert-file',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"json\"}','1kakprtbn5eaq0sv','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','ba873ef0339303f92ed60321489be42b3c5f019e874d7c4dcb659c1c9fe6318e','3c0e8cecad3623bab34440dac29bba957f43b496abd464b6a9057ff6f1436085',1798142031275,1798142031344,1798142031905),
('1kakpru634ipopvk','1kakpru634ipopvl',1,'import-employees',NULL,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,'{\"skipLimit\":1,\"chunkSize\":2}','1kakpru4f83tle51','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','4163b13e86d7fbe99e5556f090cee07d32e9afeb85475f6c9ccb2b19ee18ff09','28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3',1798142032067,1798142032109,1798142032525),
('1kakpruq3771pnof','1kakpruq3771pnog',1,'convert-file',NULL,'STOPPED','STOPPED','The execution was asked to stop.',1,'{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"jsonl\"}','1kakpruoieej4kbv','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','a92eef8737549c82c8c4918cc3c2290294c8dc4d866f01fc5a2e7e1070497df3','28e452cef30be69bc4cff5ab7b088a42b6b3c0bf4513db2ae296d93a34edc0ba',1798142032707,1798142032825,1798142033197),
('1kakprvca8id8hp0','1kakprvca8id8hp1',1,'import-employees',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakprvb3dn2aj1p','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','580bdad59d6ec80b995ece4637280dd1756c3ee25e6bbcf3f3b7af03e63b9769','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798142033290,1798142033361,NULL),
('1kakps0lg0p04s73','1kakps0lg0p04s74',1,'convert-file',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"csv\"}','1kakps0khf9hlagm','[{\"field\":\"file\",\"name\":\"input.json\",\"size\":73,\"sha256\":\"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5\"}]','7a34d5e731d0759d352cfdb50207c70467e7ef33186122baf0765f1d43461c56','1d058ca29a306ca2cf003c64e066792612b625e0e5010c25702e5486803b6ad1',1798142034608,1798142034626,NULL),
('1kakps1ptcjcmv2u','1kakps1ptcjcmv2v',1,'summarize-attendance',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakps1p26g59qak','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":186,\"sha256\":\"56a1d8ec7112b951218baf45a31917edbc85f71b798dcce41f77caa7561c175d\"}]','e8e4d468e307ecf214273b08b5e1d57c43fc2b77e7c08af2f450c5e36c4c389d','4a8334d61874c7fd3a463bd4bcdfc41471287c9ec3dc6a59453a1b8ef3807794',1798142035773,1798142035809,NULL),
('1kakps2v2covj4c0','1kakps2v2covj4c1',1,'import-claims',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakps2uq2ost92n','[{\"field\":\"file\",\"name\":\"first.txt\",\"size\":267,\"sha256\":\"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0\"},{\"field\":\"file\",\"name\":\"second.txt\",\"size\":267,\"sha256\":\"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f\"}]','b7349ce4d1fae5534aa04b2545fd2ae23ca52d74182e7a7c19c4545abc641bd9','b58aba575e8dcfe5dce924427a8338beaf912e8094aec5c309cf3fea08682dd8',1798142036962,1798142036980,NULL),
('1kakps4529a8p0rq','1kakps4529a8p0rr',1,'import-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"mode\":\"insert\",\"chunkSize\":2,\"table\":\"note\"}','1kakps43u1rb0s63','[{\"field\":\"file\",\"name\":\"notes.json\",\"size\":208,\"sha256\":\"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33\"}]','679db5bd0919001cc020725a3571d8076620f2410c5e74d2b4227ea3bb7aa253','a3c506d47f2c2a423221969991fbc4788fc9a5180cdbcc46e27791977429bf30',1798142038178,1798142038206,NULL),
('1kakps5b45c0pp2h','1kakps5b45c0pp2i',1,'export-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"to\":\"csv\",\"chunkSize\":2,\"table\":\"price\"}',NULL,'[]','ae48d380b05adeaf4aec8d29c26a4ab3b4dd1715c50fe3a5698f9a6cf89d8852','7f4c7d59fd784eaf72dc4026d9eba902ccea1c9abdc7c35478c460a0c998ee40',1798142039396,1798142039440,NULL),
('1kakps6i84rci9ho','1kakps6i84rci9hp',1,'export-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"to\":\"xlsx\",\"chunkSize\":2,\"table\":\"price\"}',NULL,'[]','9524506acf66a116a8ef69a0a5cd205a3991aa73a05820ab7852d868af6d84ee','16c33c7402c0ba32609f62a913ab3edceb4e820bd62141027b9f83d81b1189f3',1798142040648,1798142040689,NULL),
('1kakps7n145gs4i8','1kakps7n26n6tqg5',1,'export-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"to\":\"jsonl\",\"chunkSize\":2,\"table\":\"price\"}',NULL,'[]','7e2244d78e190571d4dfa3de8beb8eebec1f45e50c2578ad3031db3417116c45','4c049c8c2aae9cfd9df315393a6032ed533f7561a0c358d26e0329ace60bc153',1798142041826,1798142041868,NULL),
('1kakps8qhc5eo6ik','1kakps8qhc5eo6il',1,'parent',NULL,'FAILED','FAILED','import-employees, execution 1kakps8rb319imm9: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,'{\"chunkSize\":2,\"skipLimit\":1}','1kakps8pq5nnou3o','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','6971f2bc085a1f111750e49f6ae42252692b108b429da481f899eeb6079ac96f','176979817cb89a7d82f39f87f5413621bd4dd80caab9f3b5550832f062599fe6',1798142042961,1798142042972,1798142043155),
('1kakps8rb319imm9','1kakps8rb319imma',1,'import-employees',NULL,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,'{\"skipLimit\":1,\"chunkSize\":2}','1kakps8r511bjv94','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','f6d9fc4d59b07a62df4203dbb93f66a3ac7de159ed62249d603448c42c929ef9','28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3',1798142042987,1798142043014,1798142043105),
('1kakps936908pkjt','1kakps936908pkju',1,'parent',NULL,'STARTED','UNKNOWN','',0,'{\"chunkSize\":2,\"skipLimit\":100}','1kakps92geaqi4l1','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','00c140d36c42b460829e1beb7791c7eb57b53cf1e5d52ee2b00ece7ee91d22b5','d46d84f244640d26e3061ccff022d3a52be28b5ec970aa4967a298b2c2b9227a',1798142043238,1798142043268,NULL),
('1kakps95cc4tged0','1kakps95cc4tged1',1,'import-employees',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakps94t5gsjdqu','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','63336053d9e8a629f9a93ec99406bd594346669ee41440ecce1874527e577e21','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798142043308,1798142043332,NULL),
('1kakpsa8t57lebtt','1kakpsa8t57lebtu',1,'import-employees',NULL,'STARTING','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakpsa8c9ivo0vr','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','6250c306f9568072d4519a21eddff7793d0d83bec5c29f1a7b38e68576ce544c','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798142044445,NULL,NULL);
CREATE TABLE `chunkwise_job_instance` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `job_name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `identity_hash` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `parent_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `created_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `chunkwise_job_instance_identity_hash` (`identity_hash`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_job_instance` VALUES
('1kakprsc75vfu35v','import-employees',NULL,NULL,1798142030215),
('1kakprtda5cbrhov','convert-file',NULL,NULL,1798142031275),
('1kakpru634ipopvl','import-employees',NULL,NULL,1798142032067),
('1kakpruq3771pnog','convert-file',NULL,NULL,1798142032707),
('1kakprvca8id8hp1','import-employees',NULL,NULL,1798142033290),
('1kakps0lg0p04s74','convert-file',NULL,NULL,1798142034608),
('1kakps1ptcjcmv2v','summarize-attendance',NULL,NULL,1798142035773),
('1kakps2v2covj4c1','import-claims',NULL,NULL,1798142036962),
('1kakps4529a8p0rr','import-table',NULL,NULL,1798142038178),
('1kakps5b45c0pp2i','export-table',NULL,NULL,1798142039396),
('1kakps6i84rci9hp','export-table',NULL,NULL,1798142040648),
('1kakps7n26n6tqg5','export-table',NULL,NULL,1798142041826),
('1kakps8qhc5eo6il','parent',NULL,NULL,1798142042961),
('1kakps8rb319imma','import-employees',NULL,'1kakps8qhc5eo6il',1798142042987),
('1kakps936908pkju','parent',NULL,NULL,1798142043238),
('1kakps95cc4tged1','import-employees',NULL,'1kakps936908pkju',1798142043308),
('1kakpsa8t57lebtu','import-employees',NULL,NULL,1798142044445);
CREATE TABLE `chunkwise_migration` (
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_migration` VALUES
('job:import-claims/create-claims'),
('job:import-employees/create-employee'),
('job:summarize-attendance/create-attendance-summary'),
('repository/create-repository');
CREATE TABLE `chunkwise_reject` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `step` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `kind` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `file` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `layout` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `record` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`instance_id`,`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_reject` VALUES
('1kakprsc75vfu35v','1kakprt0cf48007d','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"row\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"cells\":[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],\"delimiter\":\",\"}}'),
('1kakprsc75vfu35v','1kakprt62etrmfmo','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":8,\"raw\":\"7,Name 7,Köln,Engineer,soon,2020\",\"row\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"cells\":[\"7\",\"Name 7\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],\"delimiter\":\",\"}}'),
('1kakpru634ipopvl','1kakprudua8fvbm9','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"row\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"cells\":[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],\"delimiter\":\",\"}}'),
('1kakprvca8id8hp1','1kakprvjd4em9fnv','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"row\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"cells\":[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],\"delimiter\":\",\"}}'),
('1kakps8rb319imma','1kakps8t43qetlte','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"row\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"cells\":[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],\"delimiter\":\",\"}}'),
('1kakps95cc4tged1','1kakps98e1bvmrk0','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"row\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"cells\":[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],\"delimiter\":\",\"}}');
CREATE TABLE `chunkwise_schedule` (
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `revision` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `source` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `job_name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `rule` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `enabled` tinyint(1) NOT NULL,
  `next_run_at` bigint(20) DEFAULT NULL,
  `last_run_at` bigint(20) DEFAULT NULL,
  `last_execution_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `last_problem` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_schedule` VALUES
('nightly','1kakprs57dcrjjqj','api','export-table','{\"cron\":\"0 3 * * *\",\"timeZone\":\"Europe/Lisbon\",\"parameters\":{\"table\":\"employee\"},\"overlap\":\"skip\",\"missed\":\"once\"}',0,NULL,NULL,NULL,NULL);
CREATE TABLE `chunkwise_step_execution` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `execution_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `attempt` bigint(20) NOT NULL,
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `pass` bigint(20) NOT NULL,
  `stream_key` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `parent_key` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `partition_state` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `version` bigint(20) NOT NULL,
  `status` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `exit_code` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `exit_description` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `read_count` bigint(20) NOT NULL,
  `write_count` bigint(20) NOT NULL,
  `filter_count` bigint(20) NOT NULL,
  `read_skip_count` bigint(20) NOT NULL,
  `process_skip_count` bigint(20) NOT NULL,
  `write_skip_count` bigint(20) NOT NULL,
  `commit_count` bigint(20) NOT NULL,
  `rollback_count` bigint(20) NOT NULL,
  `records_written` bigint(20) NOT NULL,
  `records_filtered` bigint(20) NOT NULL,
  `records_rejected` bigint(20) NOT NULL,
  `checkpoint` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `warnings` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `progress` float DEFAULT NULL,
  `started_at` bigint(20) DEFAULT NULL,
  `ended_at` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `chunkwise_step_execution_instance_id_name_pass` (`instance_id`,`name`,`pass`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_step_execution` VALUES
('1kakprsjr94m6mng','1kakprsc75vfu35u','1kakprsc75vfu35v',1,'load',1,'8be72357e353413ea426627f137e2a7e',NULL,NULL,7,'COMPLETED','COMPLETED','',7,7,0,2,0,0,5,0,7,0,2,'{\"position\":9,\"skipCount\":2,\"totals\":{\"records\":9,\"written\":7,\"filtered\":0,\"rejected\":2},\"context\":{},\"reader\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":350,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{}},\"writer\":[[0]]}','[]',1,1798142030542,1798142031130),
('1kakprtg21eg9toq','1kakprtda5cbrhou','1kakprtda5cbrhov',1,'convert',1,'850a57a696e74f01b8d7ff8f79b1f2ff',NULL,NULL,7,'COMPLETED','COMPLETED','',9,9,0,0,0,0,5,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":350,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{}}},\"writer\":[[{\"end\":{\"segment\":\"88cb96a1864a8ed2.spool\",\"length\":1456},\"settings\":\"2Du0o3Zj7YlRHNosz2Dt9wZg8sVogyHLJC4HFPXfGWc\"}]]}','[]',1,1798142031371,1798142031826),
('1kakpru83dq4ove0','1kakpru634ipopvk','1kakpru634ipopvl',1,'load',1,'ce6dc4220e9442008899159ef4b9784f',NULL,NULL,5,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',5,5,0,1,0,0,3,1,5,0,1,'{\"position\":6,\"skipCount\":1,\"totals\":{\"records\":6,\"written\":5,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":251,\"line\":8,\"layout\":\"2,\\\"\",\"conventions\":{}},\"writer\":[[0]]}','[]',0.717143,1798142032147,1798142032465),
('1kakpruvu8batg2i','1kakpruq3771pnof','1kakpruq3771pnog',1,'convert',1,'66b9513b8be945269360cfb558a905e0',NULL,NULL,4,'STOPPED','STOPPED','The execution was asked to stop.',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":185,\"line\":6,\"layout\":\"2,\\\"\",\"conventions\":{}}},\"writer\":[[{\"end\":{\"segment\":\"4996d35326957046.spool\",\"length\":680},\"settings\":\"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY\"}]]}','[]',0.528571,1798142032909,1798142033190),
('1kakprvfrf92pbsr','1kakprvca8id8hp0','1kakprvca8id8hp1',1,'load',1,'38a9f7f391094dc787df0f8ce234dffc',NULL,NULL,3,'STARTED','EXECUTING','',3,3,0,1,0,0,2,0,3,0,1,'{\"position\":4,\"skipCount\":1,\"totals\":{\"records\":4,\"written\":3,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":185,\"line\":6,\"layout\":\"2,\\\"\",\"conventions\":{}},\"writer\":[[0]]}','[]',0.528571,1798142033414,NULL),
('1kakps0mn0aqu7qd','1kakps0lg0p04s73','1kakps0lg0p04s74',1,'convert',1,'5a2f9ffc662a4bdd9675cb2271843629',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"format\":\"json\",\"records\":{\"text\":{\"size\":73,\"sha256\":\"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":32,\"line\":1},\"scanner\":{\"depth\":1,\"indent\":-1,\"recordIndent\":-1,\"found\":true,\"started\":true},\"selected\":\"\"}},\"writer\":[[{\"end\":{\"segment\":\"0a71c7824aaa54a9.spool\",\"length\":169},\"settings\":\"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY\"}]]}','[]',0.438356,1798142034658,NULL),
('1kakps1shba3ltrg','1kakps1ptcjcmv2u','1kakps1ptcjcmv2v',1,'summarize',1,'9d86394ad95943249ffb38c08057658d',NULL,NULL,2,'STARTED','EXECUTING','',2,2,0,0,0,0,1,0,4,0,0,'{\"position\":2,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"cursor\":{\"taken\":4},\"order\":{\"last\":\"s2\",\"orders\":[0,4,6],\"seen\":[\"s1\",\"s2\"]}},\"writer\":[[0]]}','[]',1,1798142035858,NULL),
('1kakps2vvajmns8e','1kakps2v2covj4c0','1kakps2v2covj4c1',1,'load',1,'278b3dd5ebe5493fa47f83c95226e58c',NULL,NULL,2,'STARTED','EXECUTING','',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',NULL,1798142036994,NULL),
('1kakps308827dv2n','1kakps2v2covj4c0','1kakps2v2covj4c1',1,'load',1,'758b8c2c7bd9495c8585e08ae915a03b','278b3dd5ebe5493fa47f83c95226e58c','{\"parentKey\":\"278b3dd5ebe5493fa47f83c95226e58c\",\"index\":0,\"label\":\"first.txt\",\"value\":{\"name\":\"first.txt\",\"sha256\":\"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0\"}}',8,'COMPLETED','COMPLETED','',9,9,0,0,0,0,5,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"size\":267,\"sha256\":\"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":267,\"line\":11,\"layout\":\"2|\\\"\",\"conventions\":{}},\"writer\":[[[[0],[[[0]]],[{\"end\":{\"segment\":\"25b999db60b172c7.spool\",\"length\":448},\"settings\":\"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE\"}]]]]}','[]',1,1798142037035,1798142037236),
('1kakps308827dv2o','1kakps2v2covj4c0','1kakps2v2covj4c1',1,'load',1,'47ec4943dc5f443b87b4566f5899ba16','278b3dd5ebe5493fa47f83c95226e58c','{\"parentKey\":\"278b3dd5ebe5493fa47f83c95226e58c\",\"index\":1,\"label\":\"second.txt\",\"value\":{\"name\":\"second.txt\",\"sha256\":\"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f\"}}',4,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"size\":267,\"sha256\":\"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":142,\"line\":6,\"layout\":\"2|\\\"\",\"conventions\":{}},\"writer\":[[[[0],[[[0]]],[{\"end\":{\"segment\":\"0f59457d7e35c891.spool\",\"length\":222},\"settings\":\"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE\"}]]]]}','[]',0.531835,1798142037038,NULL),
('1kakps4676r2kbmf','1kakps4529a8p0rq','1kakps4529a8p0rr',1,'look',1,'c2c3fd377451457684c9b8685dd3d068',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',1,1798142038218,1798142038250),
('1kakps47s2gm48ld','1kakps4529a8p0rq','1kakps4529a8p0rr',1,'create',1,'b473c07c09394611848ff0593eaa19e0',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',1,1798142038270,1798142038320),
('1kakps49lc3k0hmb','1kakps4529a8p0rq','1kakps4529a8p0rr',1,'load',1,'472abd95e2704e96b57eeedb0cec23f8',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"format\":\"json\",\"records\":{\"text\":{\"size\":208,\"sha256\":\"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":92,\"line\":1},\"scanner\":{\"depth\":1,\"indent\":-1,\"recordIndent\":-1,\"found\":true,\"started\":true},\"selected\":\"\"}},\"writer\":[[0]]}','[]',0.442308,1798142038328,NULL),
('1kakps5d383bhu2t','1kakps5b45c0pp2h','1kakps5b45c0pp2i',1,'export',1,'ec7e89703dcc472fa99a08625c384353',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"order\":\"hrAWJIlG\",\"position\":[\"k4\"]},\"writer\":[[{\"end\":{\"segment\":\"283de00a6a30c75e.spool\",\"length\":212},\"settings\":\"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY\"}]]}','[]',NULL,1798142039462,NULL),
('1kakps6k4djnhipm','1kakps6i84rci9ho','1kakps6i84rci9hp',1,'export',1,'011bf5322a35464099105e52286fabee',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"order\":\"hrAWJIlG\",\"position\":[\"k4\"]},\"writer\":[[{\"end\":{\"segment\":\"ece5dd6aa3f00c39.spool\",\"length\":735},\"settings\":\"GcX78QPv_CI4mBsXcnw_Ya2qRWfgcu_KNuy5rSfyQcs\"}]]}','[]',NULL,1798142040715,NULL),
('1kakps7ok1apih7s','1kakps7n145gs4i8','1kakps7n26n6tqg5',1,'export',1,'18ccb261490f4e94adc47e497356054c',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"order\":\"hrAWJIlG\",\"position\":[\"k4\"]},\"writer\":[[{\"end\":{\"segment\":\"5a2626ff109040bd.spool\",\"length\":334},\"settings\":\"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY\"}]]}','[]',NULL,1798142041880,NULL),
('1kakps8qv6da79an','1kakps8qhc5eo6ik','1kakps8qhc5eo6il',1,'child',1,'72709f4cf01f47a590d0f90864d5cdcc',NULL,NULL,2,'FAILED','FAILED','import-employees, execution 1kakps8rb319imm9: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{}}','[]',NULL,1798142042976,1798142043138),
('1kakps8sb4oer08s','1kakps8rb319imm9','1kakps8rb319imma',1,'load',1,'48883c811c404ed5908390ce96d25b81',NULL,NULL,5,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',5,5,0,1,0,0,3,1,5,0,1,'{\"position\":6,\"skipCount\":1,\"totals\":{\"records\":6,\"written\":5,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":251,\"line\":8,\"layout\":\"2,\\\"\",\"conventions\":{}},\"writer\":[[0]]}','[]',0.717143,1798142043020,1798142043085),
('1kakps94g16rplho','1kakps936908pkjt','1kakps936908pkju',1,'child',1,'dda3d60a0f7448d0add787d725fa0c96',NULL,NULL,1,'STARTED','EXECUTING','',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{}}','[]',NULL,1798142043283,NULL),
('1kakps96cec7ne3k','1kakps95cc4tged0','1kakps95cc4tged1',1,'load',1,'572b3f6f448446e49c8e825f3f401724',NULL,NULL,3,'STARTED','EXECUTING','',3,3,0,1,0,0,2,0,3,0,1,'{\"position\":4,\"skipCount\":1,\"totals\":{\"records\":4,\"written\":3,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":185,\"line\":6,\"layout\":\"2,\\\"\",\"conventions\":{}},\"writer\":[[0]]}','[]',0.528571,1798142043341,NULL);
CREATE TABLE `chunkwise_work` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `execution_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `job_name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `launched_by` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `fence` bigint(20) NOT NULL,
  `lease_until` bigint(20) DEFAULT NULL,
  `place` bigint(20) DEFAULT NULL,
  `takeovers` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `chunkwise_work_job_name_place` (`job_name`,`place`),
  KEY `chunkwise_work_execution_id` (`execution_id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_work` VALUES
('1kakprvca8id8hp0','1kakprvca8id8hp0','import-employees',NULL,1,1798142046366,NULL,0),
('1kakps0lg0p04s73','1kakps0lg0p04s73','convert-file',NULL,1,1798142046161,NULL,0),
('1kakps1ptcjcmv2u','1kakps1ptcjcmv2u','summarize-attendance',NULL,1,1798142046317,NULL,0),
('1kakps2v2covj4c0','1kakps2v2covj4c0','import-claims',NULL,1,1798142046005,NULL,0),
('1kakps4529a8p0rq','1kakps4529a8p0rq','import-table',NULL,1,1798142046244,NULL,0),
('1kakps5b45c0pp2h','1kakps5b45c0pp2h','export-table',NULL,1,1798142046444,NULL,0),
('1kakps6i84rci9ho','1kakps6i84rci9ho','export-table',NULL,1,1798142046194,NULL,0),
('1kakps7n145gs4i8','1kakps7n145gs4i8','export-table',NULL,1,1798142046369,NULL,0),
('1kakps936908pkjt','1kakps936908pkjt','parent',NULL,1,1798142046259,NULL,0),
('1kakps95cc4tged0','1kakps95cc4tged0','import-employees',NULL,1,1798142046329,NULL,0),
('1kakpsa8t57lebtt','1kakpsa8t57lebtt','import-employees',NULL,0,NULL,NULL,0);
CREATE TABLE `claim_audit` (
  `instanceId` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `claimId` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `file` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `line` int(11) NOT NULL,
  `raw` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`instanceId`,`claimId`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `claim_audit` VALUES
('1kakps2v2covj4c1','A1','first.txt',2,'A1|M1|2026-01-01|100,201'),
('1kakps2v2covj4c1','A2','first.txt',3,'A2|M2|2026-01-02|100,202'),
('1kakps2v2covj4c1','A3','first.txt',4,'A3|M3|2026-01-03|100,203'),
('1kakps2v2covj4c1','A4','first.txt',5,'A4|M4|2026-01-04|100,204'),
('1kakps2v2covj4c1','A5','first.txt',6,'A5|M5|2026-01-05|100,205'),
('1kakps2v2covj4c1','A6','first.txt',7,'A6|M6|2026-01-06|100,206'),
('1kakps2v2covj4c1','A7','first.txt',8,'A7|M7|2026-01-07|100,207'),
('1kakps2v2covj4c1','A8','first.txt',9,'A8|M8|2026-01-08|100,208'),
('1kakps2v2covj4c1','A9','first.txt',10,'A9|M9|2026-01-09|100,209'),
('1kakps2v2covj4c1','B1','second.txt',2,'B1|M1|2026-01-01|100,201'),
('1kakps2v2covj4c1','B2','second.txt',3,'B2|M2|2026-01-02|100,202'),
('1kakps2v2covj4c1','B3','second.txt',4,'B3|M3|2026-01-03|100,203'),
('1kakps2v2covj4c1','B4','second.txt',5,'B4|M4|2026-01-04|100,204');
CREATE TABLE `claim_service` (
  `instanceId` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `claimId` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `position` int(11) NOT NULL,
  `serviceCode` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `memberId` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `serviceDate` date NOT NULL,
  PRIMARY KEY (`instanceId`,`claimId`,`position`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `claim_service` VALUES
('1kakps2v2covj4c1','A1',1,'100','M1','2026-01-01'),
('1kakps2v2covj4c1','A1',2,'201','M1','2026-01-01'),
('1kakps2v2covj4c1','A2',1,'100','M2','2026-01-02'),
('1kakps2v2covj4c1','A2',2,'202','M2','2026-01-02'),
('1kakps2v2covj4c1','A3',1,'100','M3','2026-01-03'),
('1kakps2v2covj4c1','A3',2,'203','M3','2026-01-03'),
('1kakps2v2covj4c1','A4',1,'100','M4','2026-01-04'),
('1kakps2v2covj4c1','A4',2,'204','M4','2026-01-04'),
('1kakps2v2covj4c1','A5',1,'100','M5','2026-01-05'),
('1kakps2v2covj4c1','A5',2,'205','M5','2026-01-05'),
('1kakps2v2covj4c1','A6',1,'100','M6','2026-01-06'),
('1kakps2v2covj4c1','A6',2,'206','M6','2026-01-06'),
('1kakps2v2covj4c1','A7',1,'100','M7','2026-01-07'),
('1kakps2v2covj4c1','A7',2,'207','M7','2026-01-07'),
('1kakps2v2covj4c1','A8',1,'100','M8','2026-01-08'),
('1kakps2v2covj4c1','A8',2,'208','M8','2026-01-08'),
('1kakps2v2covj4c1','A9',1,'100','M9','2026-01-09'),
('1kakps2v2covj4c1','A9',2,'209','M9','2026-01-09'),
('1kakps2v2covj4c1','B1',1,'100','M1','2026-01-01'),
('1kakps2v2covj4c1','B1',2,'201','M1','2026-01-01'),
('1kakps2v2covj4c1','B2',1,'100','M2','2026-01-02'),
('1kakps2v2covj4c1','B2',2,'202','M2','2026-01-02'),
('1kakps2v2covj4c1','B3',1,'100','M3','2026-01-03'),
('1kakps2v2covj4c1','B3',2,'203','M3','2026-01-03'),
('1kakps2v2covj4c1','B4',1,'100','M4','2026-01-04'),
('1kakps2v2covj4c1','B4',2,'204','M4','2026-01-04');
CREATE TABLE `employee` (
  `instanceId` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `id` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `name` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `city` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `designation` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `joiningYear` int(11) NOT NULL,
  `terminationYear` int(11) DEFAULT NULL,
  `tenure` int(11) DEFAULT NULL,
  PRIMARY KEY (`instanceId`,`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `employee` VALUES
('1kakprsc75vfu35v','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakprsc75vfu35v','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakprsc75vfu35v','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakprsc75vfu35v','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakprsc75vfu35v','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakprsc75vfu35v','8','Name 8','Köln','Engineer',2008,2020,12),
('1kakprsc75vfu35v','9','Name 9','Köln','Engineer',2009,2020,11),
('1kakpru634ipopvl','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakpru634ipopvl','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakpru634ipopvl','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakpru634ipopvl','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakpru634ipopvl','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakprvca8id8hp1','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakprvca8id8hp1','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakprvca8id8hp1','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakps8rb319imma','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakps8rb319imma','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakps8rb319imma','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakps8rb319imma','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakps8rb319imma','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakps95cc4tged1','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakps95cc4tged1','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakps95cc4tged1','4','Name 4','Köln','Engineer',2004,2020,16);
CREATE TABLE `note` (
  `sku` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `note` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `note` VALUES
('k1',NULL),
('k2',NULL),
('k3',NULL),
('k4',NULL);
CREATE TABLE `price` (
  `sku` varchar(9) NOT NULL,
  `amount` decimal(6,1) DEFAULT NULL,
  `note` varchar(9) DEFAULT NULL,
  PRIMARY KEY (`sku`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `price` VALUES
('k1',1.5,''),
('k2',2.5,''),
('k3',3.5,''),
('k4',4.5,''),
('k5',5.5,''),
('k6',6.5,''),
('k7',7.5,''),
('k8',8.5,''),
('k9',9.5,'');
