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
('1kakr65k004eqa3t','s1','Student',3,3),
('1kakr65k004eqa3t','s2','Student',7,3);
CREATE TABLE `chunkwise_child_link` (
  `stream_key` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `attempt` bigint(20) NOT NULL,
  `child_instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`stream_key`),
  KEY `chunkwise_child_link_instance_id` (`instance_id`),
  KEY `chunkwise_child_link_child_instance_id` (`child_instance_id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_child_link` VALUES
('0ecadff7fd3a475192dbdf791cd27170','1kakr6fdjda40p84',1,'1kakr6fkf35klvnk'),
('234deaaf66c5463983b885f09c24988a','1kakr6ftn9sof9dv',1,'1kakr6g004984u43');
CREATE TABLE `chunkwise_cluster` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `swept_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_cluster` VALUES
('1kakr5veu7tdm4om',1798143410589);
CREATE TABLE `chunkwise_context` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `scope` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `value` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`instance_id`,`scope`,`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_context` VALUES
('1kakr61rr8be4cnc','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr62r2cm6g750','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr63b235njh54','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr68g26g05ohp','job','isNew','true'),
('1kakr6fkf35klvnk','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr6g004984u43','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr6h9751olb6p','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr6h9751olb6p','sample','1kakr6hbp5sefu51 000000000002','[{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"1\\\",\\\"name\\\":\\\"Name 1\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2001,\\\"terminationYear\\\":2020,\\\"tenure\\\":19}\"}]'),
('1kakr6h9751olb6p','sample','1kakr6hbp5sefu51 000000000003','[{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"3\\\",\\\"name\\\":\\\"Name 3\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2003,\\\"terminationYear\\\":2020,\\\"tenure\\\":17}\"},{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"4\\\",\\\"name\\\":\\\"Name 4\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2004,\\\"terminationYear\\\":2020,\\\"tenure\\\":16}\"}]'),
('1kakr6h9751olb6p','sample','1kakr6hbp5sefu51 000000000004','[{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"5\\\",\\\"name\\\":\\\"Name 5\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2005,\\\"terminationYear\\\":2020,\\\"tenure\\\":15}\"},{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"6\\\",\\\"name\\\":\\\"Name 6\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2006,\\\"terminationYear\\\":2020,\\\"tenure\\\":14}\"}]'),
('1kakr6h9751olb6p','sample','1kakr6hbp5sefu51 000000000005','[{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"8\\\",\\\"name\\\":\\\"Name 8\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2008,\\\"terminationYear\\\":2020,\\\"tenure\\\":12}\"}]'),
('1kakr6h9751olb6p','sample','1kakr6hbp5sefu51 000000000006','[{\"target\":\"Employee\",\"json\":\"{\\\"id\\\":\\\"9\\\",\\\"name\\\":\\\"Name 9\\\",\\\"city\\\":\\\"Köln\\\",\\\"designation\\\":\\\"Engineer\\\",\\\"joiningYear\\\":2009,\\\"terminationYear\\\":2020,\\\"tenure\\\":11}\"}]'),
('1kakr6ie63dlel37','header','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','[\",\",[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]]'),
('1kakr6jh6bpeki3o','job','isNew','true'),
('1kakr6jh6bpeki3o','journal','34defe3cc41b18b0aea9d1d3be187514b327b4b2a47193f3b927177fb904ff57','{\"table\":{\"name\":\"stock\"},\"key\":[\"sku\"],\"before\":\"chunkwise_undo_1kakr6jh6bpeki3o_bc186ac0d9_before\",\"after\":\"chunkwise_undo_1kakr6jh6bpeki3o_bc186ac0d9_after\",\"place\":0}'),
('1kakr6kk0c0iguhq','job','isNew','false'),
('1kakr6kk0c0iguhq','journal','1867ace04ae81ea27cd5d31b0922190675a56937783e9f945fa27168225d87dc','{\"table\":{\"name\":\"stock\"},\"key\":[\"sku\"],\"before\":\"chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9_before\",\"after\":\"chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9_after\",\"place\":0}');
CREATE TABLE `chunkwise_correction` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `fingerprint` varchar(32) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `correction_instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `is_loaded` tinyint(1) NOT NULL,
  PRIMARY KEY (`instance_id`,`fingerprint`,`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_correction` VALUES
('1kakr6ie63dlel37','3032b781d45ac7cf940e0584c0d3acde','1kakr6j85csc3qgm','1kakr6ium5refi9b',1),
('1kakr6ie63dlel37','d95b1c7def177ac0320c73c434d03d96','1kakr6j85csc3qgn','1kakr6ium5refi9b',1);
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
('1kakr60judi66202','output.csv','output.csv',20,'348910a5856a88aea1c9ab09775abdf5dd0bc4de5c0fe8f9a3ae575bbd1a41b3'),
('1kakr62b3a6jmu94','output.json','output.json',1038,'d462df1a88f1fdf206e0f17db51e3011b29188aa658f395641afdea29c05ce13'),
('1kakr66oiami78qt','first.result.txt','first.result.txt',94,'dcf2f5fc57fff215db3baefb7a325a04f27265ab87c734cdaffd1adab9e3ca02');
CREATE TABLE `chunkwise_inbox` (
  `name` varchar(100) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `owner` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `lease_until` bigint(20) NOT NULL,
  `report` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_inbox` VALUES
('drop','1kakr6097fhc0rjb',1798143434651,'{\"lastPolledAt\":1798143430510,\"waiting\":0,\"isFailing\":false,\"lastProblem\":null,\"lastProblemAt\":null,\"job\":\"convert-file\",\"from\":\".\"}');
CREATE TABLE `chunkwise_inbox_file` (
  `id` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `inbox` varchar(100) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `name` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `revision` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `version` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `sha256` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `execution_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `launched_at` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `chunkwise_inbox_file_latest` (`inbox`,`launched_at`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_inbox_file` VALUES
('d46bd842c2e1ef28c6645be2233a7df6dcf46c0378f9fac5f5d246ceab9a27aa','drop','\"dropped.json\"','1kakr60kp5cd811d','73 1798143408394.7078 1798143408394.7078','5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5','1kakr60judi66201',1798143410849);
CREATE TABLE `chunkwise_input` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `file_index` bigint(20) NOT NULL,
  `content_key` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `loaded_by` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `header_key` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `column_map` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `description` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  PRIMARY KEY (`instance_id`,`file_index`),
  KEY `chunkwise_input_content_key` (`content_key`,`instance_id`),
  KEY `chunkwise_input_header_key` (`header_key`,`instance_id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_input` VALUES
('1kakr60judi66202',0,NULL,NULL,NULL,NULL,'{\"file\":\"dropped.json\",\"sheets\":[],\"sheet\":null,\"columns\":[\"n\"],\"sample\":[[\"1\"],[\"2\"],[\"3\"],[\"4\"],[\"5\"]],\"wanted\":[],\"mapping\":{\"n\":\"n\"},\"suggestedMap\":{}}'),
('1kakr61rr8be4cnc',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e',NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr62b3a6jmu94',0,NULL,NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr62r2cm6g750',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr61rr8be4cnb',NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr632b6n2ff97',0,NULL,NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr63b235njh54',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr62r2cm6g74v',NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr64ff1m9ljt6',0,NULL,NULL,NULL,NULL,'{\"file\":\"input.json\",\"sheets\":[],\"sheet\":null,\"columns\":[\"n\"],\"sample\":[[\"1\"],[\"2\"]],\"wanted\":[],\"mapping\":{\"n\":\"n\"},\"suggestedMap\":{}}'),
('1kakr65k004eqa3t',0,'30097028cb723d66c411389d14fa7df5611f5647043063acd00a011cd511a7db',NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"studentId\",\"studentName\",\"days\",\"value\"],\"sample\":[[\"s1\",\"Student\",\"1\",\"1.5\"],[\"s1\",\"Student\",\"2\",\"1.5\"],[\"s2\",\"Student\",\"3\",\"1.5\"],[\"s2\",\"Student\",\"4\",\"1.5\"],[\"s3\",\"Student\",\"5\",\"1.5\"]],\"wanted\":[{\"name\":\"studentId\",\"type\":\"string\",\"required\":true},{\"name\":\"studentName\",\"type\":\"string\",\"required\":true},{\"name\":\"days\",\"type\":\"decimal\",\"required\":true},{\"name\":\"value\",\"type\":\"decimal\",\"required\":true}],\"mapping\":{\"studentId\":\"studentId\",\"studentName\":\"studentName\",\"days\":\"days\",\"value\":\"value\"},\"suggestedMap\":{}}'),
('1kakr66oiami78qt',0,'8ed5be08935f5d85d95b8e2e3c7328475f31eeb914008997ce61ae115f401d2b',NULL,NULL,NULL,'{\"file\":\"first.txt\",\"sheets\":[],\"sheet\":null,\"columns\":[\"claimId\",\"memberId\",\"serviceDate\",\"serviceCodes\"],\"sample\":[[\"A1\",\"M1\",\"2026-01-01\",\"100,201\"],[\"A2\",\"M2\",\"2026-01-02\",\"100,202\"],[\"A3\",\"M3\",\"2026-01-03\",\"100,203\"],[\"A4\",\"M4\",\"2026-01-04\",\"100,204\"],[\"A5\",\"M5\",\"2026-01-05\",\"100,205\"]],\"wanted\":[{\"name\":\"claimId\",\"type\":\"string\",\"required\":true},{\"name\":\"memberId\",\"type\":\"string\",\"required\":true},{\"name\":\"serviceDate\",\"type\":\"date\",\"required\":true},{\"name\":\"serviceCodes\",\"type\":\"array\",\"required\":true}],\"mapping\":{\"claimId\":\"claimId\",\"memberId\":\"memberId\",\"serviceDate\":\"serviceDate\",\"serviceCodes\":\"serviceCodes\"},\"suggestedMap\":{}}'),
('1kakr66oiami78qt',1,'06c678725ad76e0053aa0a49a267e08e0eb7ee08a948997ebe9f966b64f99d69',NULL,NULL,NULL,'{\"file\":\"second.txt\",\"sheets\":[],\"sheet\":null,\"columns\":[\"claimId\",\"memberId\",\"serviceDate\",\"serviceCodes\"],\"sample\":[[\"B1\",\"M1\",\"2026-01-01\",\"100,201\"],[\"B2\",\"M2\",\"2026-01-02\",\"100,202\"],[\"B3\",\"M3\",\"2026-01-03\",\"100,203\"],[\"B4\",\"M4\",\"2026-01-04\",\"100,204\"],[\"B5\",\"M5\",\"2026-01-05\",\"100,205\"]],\"wanted\":[{\"name\":\"claimId\",\"type\":\"string\",\"required\":true},{\"name\":\"memberId\",\"type\":\"string\",\"required\":true},{\"name\":\"serviceDate\",\"type\":\"date\",\"required\":true},{\"name\":\"serviceCodes\",\"type\":\"array\",\"required\":true}],\"mapping\":{\"claimId\":\"claimId\",\"memberId\":\"memberId\",\"serviceDate\":\"serviceDate\",\"serviceCodes\":\"serviceCodes\"},\"suggestedMap\":{}}'),
('1kakr68g26g05ohp',0,'e7a7bc2f2fdb73d8cf88b2cde93d20d79007a2802073446b35f157e508a8d340',NULL,NULL,NULL,'{\"file\":\"notes.json\",\"sheets\":[],\"sheet\":null,\"columns\":[\"sku\",\"note\"],\"sample\":[[\"k1\",\"\"],[\"k2\",\"\"]],\"wanted\":[],\"mapping\":{\"sku\":\"sku\",\"note\":\"note\"},\"suggestedMap\":{}}'),
('1kakr6fdjda40p84',0,NULL,NULL,NULL,NULL,NULL),
('1kakr6fkf35klvnk',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr63b235njh53',NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr6ftn9sof9dv',0,NULL,NULL,NULL,NULL,NULL),
('1kakr6g004984u43',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr6fkf35klvnj',NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr6h9751olb6p',0,NULL,'1kakr6g004984u42',NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr6ie63dlel37',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr6g004984u42',NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr6ium5refi9b',0,NULL,NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"2010\",\"2020\"],[\"7\",\"Name 7\",\"Köln\",\"Engineer\",\"2010\",\"2020\"]],\"wanted\":[{\"name\":\"id\",\"type\":\"string\",\"required\":true},{\"name\":\"name\",\"type\":\"string\",\"required\":true},{\"name\":\"city\",\"type\":\"string\",\"required\":true},{\"name\":\"designation\",\"type\":\"string\",\"required\":true},{\"name\":\"joiningYear\",\"type\":\"integer\",\"required\":true},{\"name\":\"terminationYear\",\"type\":\"integer\",\"required\":true}],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}'),
('1kakr6jh6bpeki3o',0,'da61dfc5970a42c953cef20a20176737ccbcf51142da281ea700f8f271aee536',NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"sku\",\"amount\",\"day\"],\"sample\":[[\"k1\",\"1.5\",\"2026-01-01\"],[\"k2\",\"2.5\",\"2026-01-02\"],[\"k3\",\"3.5\",\"2026-01-03\"],[\"k4\",\"4.5\",\"2026-01-04\"],[\"k5\",\"5.5\",\"2026-01-05\"]],\"wanted\":[{\"name\":\"sku\",\"type\":\"other\",\"required\":true},{\"name\":\"amount\",\"type\":\"decimal\",\"required\":false},{\"name\":\"day\",\"type\":\"date\",\"required\":false}],\"mapping\":{\"sku\":\"sku\",\"amount\":\"amount\",\"day\":\"day\"},\"suggestedMap\":{}}'),
('1kakr6kk0c0iguhq',0,NULL,NULL,NULL,NULL,'{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"sku\",\"amount\",\"day\"],\"sample\":[[\"k1\",\"2.5\",\"2026-01-01\"],[\"k2\",\"4.5\",\"2026-01-02\"],[\"k3\",\"6.5\",\"2026-01-03\"],[\"k4\",\"8.5\",\"2026-01-04\"],[\"k5\",\"10.5\",\"2026-01-05\"]],\"wanted\":[{\"name\":\"sku\",\"type\":\"other\",\"required\":false},{\"name\":\"amount\",\"type\":\"decimal\",\"required\":false},{\"name\":\"day\",\"type\":\"date\",\"required\":false}],\"mapping\":{\"sku\":\"sku\",\"amount\":\"amount\",\"day\":\"day\"},\"suggestedMap\":{}}'),
('1kakr6m6f3f3n3cr',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr6ie63dlel36',NULL,NULL,NULL),
('1kakr6m83dl9g3je',0,'468e9a39d094aa1370424dc50bf797c393d3f536429f7d5e04c307fcb15d6b3e','1kakr6ie63dlel36',NULL,NULL,NULL),
('1kakr6m9o9sl85t0',0,NULL,NULL,NULL,NULL,NULL);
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
  `launched_as_admin` tinyint(1) DEFAULT NULL,
  `purpose` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `subject_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `subject_instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `launch_context` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `chunkwise_job_execution_instance_id_attempt` (`instance_id`,`attempt`),
  UNIQUE KEY `chunkwise_job_execution_request_key` (`request_key`),
  KEY `chunkwise_job_execution_job_name_id` (`job_name`,`id`),
  KEY `chunkwise_job_execution_status_id` (`status`,`id`),
  KEY `chunkwise_job_execution_launched_by_id` (`launched_by`,`id`),
  KEY `chunkwise_job_execution_upload_id` (`upload_id`),
  KEY `chunkwise_job_execution_subject_instance_id` (`subject_instance_id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_job_execution` VALUES
('1kakr60judi66201','1kakr60judi66202',1,'convert-file','inbox:drop','COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"escapeFormulas\":true,\"to\":\"csv\"}','1kakr60gheaupkob','[{\"field\":\"file\",\"name\":\"dropped.json\",\"size\":73,\"sha256\":\"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5\"}]',NULL,NULL,1798143410814,1798143410927,1798143411845,1,NULL,NULL,NULL,NULL),
('1kakr61rr8be4cnb','1kakr61rr8be4cnc',1,'import-employees',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr61r11rig974','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','63d4919ba8a00b941d470d310330303be7edc69e7c570a11c3d6735758eb3267','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798143412091,1798143412142,1798143412520,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr62b3a6jmu93','1kakr62b3a6jmu94',1,'convert-file',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"json\"}','1kakr62ao1ccqa1f','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','ba873ef0339303f92ed60321489be42b3c5f019e874d7c4dcb659c1c9fe6318e','3c0e8cecad3623bab34440dac29bba957f43b496abd464b6a9057ff6f1436085',1798143412579,1798143412673,1798143413035,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr62r2cm6g74v','1kakr62r2cm6g750',1,'import-employees',NULL,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,'{\"skipLimit\":1,\"chunkSize\":2}','1kakr62qe19m7e3g','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','4163b13e86d7fbe99e5556f090cee07d32e9afeb85475f6c9ccb2b19ee18ff09','28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3',1798143413090,1798143413119,1798143413261,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr632b6n2ff96','1kakr632b6n2ff97',1,'convert-file',NULL,'STOPPED','STOPPED','The execution was asked to stop.',1,'{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"jsonl\"}','1kakr631h1a2n8ka','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','a92eef8737549c82c8c4918cc3c2290294c8dc4d866f01fc5a2e7e1070497df3','28e452cef30be69bc4cff5ab7b088a42b6b3c0bf4513db2ae296d93a34edc0ba',1798143413323,1798143413349,1798143413442,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr63b235njh53','1kakr63b235njh54',1,'import-employees',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr63a12h6mq39','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','580bdad59d6ec80b995ece4637280dd1756c3ee25e6bbcf3f3b7af03e63b9769','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798143413602,1798143413634,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr64ff1m9ljt5','1kakr64ff1m9ljt6',1,'convert-file',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"csv\"}','1kakr64eu3lsorho','[{\"field\":\"file\",\"name\":\"input.json\",\"size\":73,\"sha256\":\"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5\"}]','7a34d5e731d0759d352cfdb50207c70467e7ef33186122baf0765f1d43461c56','1d058ca29a306ca2cf003c64e066792612b625e0e5010c25702e5486803b6ad1',1798143414767,1798143414812,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr65k004eqa3s','1kakr65k004eqa3t',1,'summarize-attendance',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr65j72u9vr56','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":186,\"sha256\":\"56a1d8ec7112b951218baf45a31917edbc85f71b798dcce41f77caa7561c175d\"}]','e8e4d468e307ecf214273b08b5e1d57c43fc2b77e7c08af2f450c5e36c4c389d','4a8334d61874c7fd3a463bd4bcdfc41471287c9ec3dc6a59453a1b8ef3807794',1798143415936,1798143415970,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr66oiami78qs','1kakr66oiami78qt',1,'import-claims',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr66ndac4udvc','[{\"field\":\"file\",\"name\":\"first.txt\",\"size\":267,\"sha256\":\"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0\"},{\"field\":\"file\",\"name\":\"second.txt\",\"size\":267,\"sha256\":\"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f\"}]','b7349ce4d1fae5534aa04b2545fd2ae23ca52d74182e7a7c19c4545abc641bd9','b58aba575e8dcfe5dce924427a8338beaf912e8094aec5c309cf3fea08682dd8',1798143417106,1798143417167,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr68g26g05oho','1kakr68g26g05ohp',1,'import-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"mode\":\"insert\",\"chunkSize\":2,\"table\":\"note\"}','1kakr68ad85hevvb','[{\"field\":\"file\",\"name\":\"notes.json\",\"size\":208,\"sha256\":\"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33\"}]','679db5bd0919001cc020725a3571d8076620f2410c5e74d2b4227ea3bb7aa253','a3c506d47f2c2a423221969991fbc4788fc9a5180cdbcc46e27791977429bf30',1798143418882,1798143418960,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6abd2nj8n3r','1kakr6abd2nj8n3s',1,'export-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"to\":\"csv\",\"chunkSize\":2,\"table\":\"price\"}',NULL,'[]','ae48d380b05adeaf4aec8d29c26a4ab3b4dd1715c50fe3a5698f9a6cf89d8852','7f4c7d59fd784eaf72dc4026d9eba902ccea1c9abdc7c35478c460a0c998ee40',1798143420781,1798143420890,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6cc391d264i','1kakr6cc391d264j',1,'export-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"to\":\"xlsx\",\"chunkSize\":2,\"table\":\"price\"}',NULL,'[]','9524506acf66a116a8ef69a0a5cd205a3991aa73a05820ab7852d868af6d84ee','16c33c7402c0ba32609f62a913ab3edceb4e820bd62141027b9f83d81b1189f3',1798143422851,1798143423045,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6dtm763me2d','1kakr6dtm763me2e',1,'export-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"to\":\"jsonl\",\"chunkSize\":2,\"table\":\"price\"}',NULL,'[]','7e2244d78e190571d4dfa3de8beb8eebec1f45e50c2578ad3031db3417116c45','4c049c8c2aae9cfd9df315393a6032ed533f7561a0c358d26e0329ace60bc153',1798143424438,1798143424575,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6fdjda40p83','1kakr6fdjda40p84',1,'parent',NULL,'FAILED','FAILED','import-employees, execution 1kakr6fkf35klvnj: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,'{\"chunkSize\":2,\"skipLimit\":1}','1kakr6fc06290tqg','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','6971f2bc085a1f111750e49f6ae42252692b108b429da481f899eeb6079ac96f','176979817cb89a7d82f39f87f5413621bd4dd80caab9f3b5550832f062599fe6',1798143425971,1798143426026,1798143426425,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6fkf35klvnj','1kakr6fkf35klvnk',1,'import-employees',NULL,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,'{\"skipLimit\":1,\"chunkSize\":2}','1kakr6fikdplqb34','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','bc6b427f08f71137f847eb442da569a5cd6570ba2aca3de37dae45260f33d4b7','28f08008ac25a8c074bc755ee26a19a6b778465bde8c02e4a344f8b23c56dbb3',1798143426191,1798143426264,1798143426410,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6ftn9sof9du','1kakr6ftn9sof9dv',1,'parent',NULL,'STARTED','UNKNOWN','',0,'{\"chunkSize\":2,\"skipLimit\":100}','1kakr6ft17p5hof0','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','00c140d36c42b460829e1beb7791c7eb57b53cf1e5d52ee2b00ece7ee91d22b5','d46d84f244640d26e3061ccff022d3a52be28b5ec970aa4967a298b2c2b9227a',1798143426487,1798143426508,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6g004984u42','1kakr6g004984u43',1,'import-employees',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6fvi662b6dd','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','9778297588b5c780ce7b609154d4008d935b7b72b01b08535a6d636a8e0137a2','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798143426560,1798143426634,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6h9751olb6o','1kakr6h9751olb6p',1,'import-employees',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6h6i5of9spe','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','297787f852d551b164a81c2c958041d49bb79f8f198ecb644fb0fd6047a615f4','62faade52b03b9dfc4761fc2730f273480a25f45866f9224db8fde11bf1377cd',1798143427879,1798143427949,1798143428878,1,'check',NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6ie63dlel36','1kakr6ie63dlel37',1,'import-employees',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6ibj578spo0','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','605350e007752ffee56933f07a6f64b7b2a5bc998977d61fa3d5b17afa5194cd','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798143429062,1798143429120,1798143429505,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6ium5refi9a','1kakr6ium5refi9b',1,'import-employees',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6itg12pnini','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":120,\"sha256\":\"e5731016bf3bf679957016b879e7cd4caa33f0f5d8a05508fdeed4fcf44c7e00\"}]','9a7aa6cc9dfce497de9cc59fca50346cf7e3c5b29252a351710d15e947aaa609','370648b9d17fa4ff6948fbb0f2b7286fa2b278836e317b26df67a6a4f29b8f78',1798143429590,1798143429636,1798143429973,1,'correction','1kakr6ie63dlel36','1kakr6ie63dlel37','{\"tenant\":\"north\"}'),
('1kakr6jh6bpeki3n','1kakr6jh6bpeki3o',1,'import-table',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"mode\":\"insert\",\"chunkSize\":2,\"table\":\"stock\",\"key\":[\"sku\"],\"types\":\"infer\",\"undoable\":true}','1kakr6jf4d6p90bj','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":177,\"sha256\":\"dc7fd129359619ba0af9086551c6c4da57fd7e4aecea1ce97c7265ae3e17b2b6\"}]','9baef397428e4d7ebf20cdd241f1b1649c692c55778c685529f7773a7cc7612a','f1fc2f3561d76ac4ea1085f28d374eb0f010564b571cff6a6456cd5eb31f3bc8',1798143430182,1798143430287,1798143431175,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6kk0c0iguhp','1kakr6kk0c0iguhq',1,'import-table',NULL,'COMPLETED','COMPLETED','',0,'{\"skipLimit\":100,\"mode\":\"upsert\",\"chunkSize\":2,\"table\":\"stock\",\"key\":[\"sku\"],\"types\":\"infer\",\"undoable\":true}','1kakr6kiq17p2f78','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":182,\"sha256\":\"e52cd11827cc2e4abbac242c4bbfd5a0280e4ebe52974151f445285287276405\"}]','4775fe6e05f76dc725b7c343553828cfe8978a652041e58ef6f04411cb3d6938','39d041057cd5e4c34d721a67d4e272dccbbdbc2a550de3efa97d203304be8f9b',1798143431296,1798143431353,1798143431673,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6l0k0v5pn9e','1kakr6l0k0v5pn9f',1,'import-table',NULL,'STARTED','UNKNOWN','',0,'{\"skipLimit\":100,\"mode\":\"upsert\",\"table\":\"stock\",\"chunkSize\":2,\"key\":[\"sku\"],\"types\":\"infer\",\"undoable\":true}',NULL,'[]','2a8a18959089abd9e8927188f5c020e31b13bdf7303afa99d1b2801fca8ae78c','651008279e545bccc09d0c18fd4cd5121f51e7ebad60bf48c2de1287495d8f67',1798143431700,1798143431726,NULL,1,'undo','1kakr6kk0c0iguhp','1kakr6kk0c0iguhq','{\"tenant\":\"north\"}'),
('1kakr6m6f3f3n3cq','1kakr6m6f3f3n3cr',1,'import-employees',NULL,'STARTING','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6m5i1gntk12','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','6250c306f9568072d4519a21eddff7793d0d83bec5c29f1a7b38e68576ce544c','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798143432911,NULL,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6m83dl9g3jd','1kakr6m83dl9g3je',1,'import-employees',NULL,'STARTING','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6m779rpl0h0','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}]','3d5f1f1573ef6d33b1bada572f0fa6b3a4d7c640c4f32c47cfcfe60e6fa5b923','b1f977f20471ec5cc440f6733cb25bf0bf0923760976be6e4f4dcaf279fb8a55',1798143432963,NULL,NULL,1,NULL,NULL,NULL,'{\"tenant\":\"north\"}'),
('1kakr6m9o9sl85sv','1kakr6m9o9sl85t0',1,'import-employees',NULL,'STARTING','UNKNOWN','',0,'{\"skipLimit\":100,\"chunkSize\":2}','1kakr6m90869i08p','[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":120,\"sha256\":\"e5731016bf3bf679957016b879e7cd4caa33f0f5d8a05508fdeed4fcf44c7e00\"}]','e4095ecbaba3764f5043105f2694a0e0177b32f7b0afe2cb5bd50c8c470ffd31','370648b9d17fa4ff6948fbb0f2b7286fa2b278836e317b26df67a6a4f29b8f78',1798143433016,NULL,NULL,1,'correction','1kakr6ie63dlel36','1kakr6ie63dlel37','{\"tenant\":\"north\"}');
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
('1kakr60judi66202','convert-file',NULL,NULL,1798143410814),
('1kakr61rr8be4cnc','import-employees',NULL,NULL,1798143412091),
('1kakr62b3a6jmu94','convert-file',NULL,NULL,1798143412579),
('1kakr62r2cm6g750','import-employees',NULL,NULL,1798143413090),
('1kakr632b6n2ff97','convert-file',NULL,NULL,1798143413323),
('1kakr63b235njh54','import-employees',NULL,NULL,1798143413602),
('1kakr64ff1m9ljt6','convert-file',NULL,NULL,1798143414767),
('1kakr65k004eqa3t','summarize-attendance',NULL,NULL,1798143415936),
('1kakr66oiami78qt','import-claims',NULL,NULL,1798143417106),
('1kakr68g26g05ohp','import-table',NULL,NULL,1798143418882),
('1kakr6abd2nj8n3s','export-table',NULL,NULL,1798143420781),
('1kakr6cc391d264j','export-table',NULL,NULL,1798143422851),
('1kakr6dtm763me2e','export-table',NULL,NULL,1798143424438),
('1kakr6fdjda40p84','parent',NULL,NULL,1798143425971),
('1kakr6fkf35klvnk','import-employees',NULL,'1kakr6fdjda40p84',1798143426191),
('1kakr6ftn9sof9dv','parent',NULL,NULL,1798143426487),
('1kakr6g004984u43','import-employees',NULL,'1kakr6ftn9sof9dv',1798143426560),
('1kakr6h9751olb6p','import-employees',NULL,NULL,1798143427879),
('1kakr6ie63dlel37','import-employees',NULL,NULL,1798143429062),
('1kakr6ium5refi9b','import-employees',NULL,NULL,1798143429590),
('1kakr6jh6bpeki3o','import-table',NULL,NULL,1798143430182),
('1kakr6kk0c0iguhq','import-table',NULL,NULL,1798143431296),
('1kakr6l0k0v5pn9f','import-table',NULL,NULL,1798143431700),
('1kakr6m6f3f3n3cr','import-employees',NULL,NULL,1798143432911),
('1kakr6m83dl9g3je','import-employees',NULL,NULL,1798143432963),
('1kakr6m9o9sl85t0','import-employees',NULL,NULL,1798143433016);
CREATE TABLE `chunkwise_log` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `execution_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `id` varchar(32) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `logged_at` bigint(20) NOT NULL,
  `level` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `step` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `message` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `stack` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  PRIMARY KEY (`instance_id`,`execution_id`,`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_log` VALUES
('1kakr62r2cm6g750','1kakr62r2cm6g74v','1kakr62vmcfpk1hs',1798143413238,'error','load','Step load failed: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number','FatalError: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number\nCaused by: InvalidRecordError: joiningYear: \"soon\" is not a whole number'),
('1kakr6fkf35klvnk','1kakr6fkf35klvnj','1kakr6fqbcu5np3s',1798143426379,'error','load','Step load failed: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number','FatalError: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number\nCaused by: InvalidRecordError: joiningYear: \"soon\" is not a whole number');
CREATE TABLE `chunkwise_migration` (
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_migration` VALUES
('job:import-claims/create-claims'),
('job:import-employees/create-employee'),
('job:summarize-attendance/create-attendance-summary'),
('repository/add-logs-and-notifications'),
('repository/create-repository'),
('repository/describe-imports'),
('repository/link-child-jobs'),
('repository/record-corrections'),
('repository/store-launch-context'),
('repository/watch-inboxes');
CREATE TABLE `chunkwise_notification` (
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `execution_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `endpoint` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `type` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `body` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `attempts` bigint(20) NOT NULL,
  `created_at` bigint(20) NOT NULL,
  `next_attempt_at` bigint(20) DEFAULT NULL,
  `delivered_at` bigint(20) DEFAULT NULL,
  `last_problem` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `chunkwise_notification_instance_id` (`instance_id`),
  KEY `chunkwise_notification_due` (`endpoint`,`next_attempt_at`,`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_notification` VALUES
('1kakr636latifdve','1kakr632b6n2ff97','1kakr632b6n2ff96','chat','execution.stopped','{\"type\":\"execution.stopped\",\"timestamp\":\"2026-12-24T20:16:53.442Z\",\"text\":\"convert-file STOPPED: The execution was asked to stop. (input.csv, 4 written, 0 rejected, execution 1kakr632b6n2ff96)\",\"execution\":{\"id\":\"1kakr632b6n2ff96\",\"instanceId\":\"1kakr632b6n2ff97\",\"jobName\":\"convert-file\",\"launchedBy\":null,\"check\":false,\"corrects\":null,\"undoes\":null,\"status\":\"STOPPED\",\"exitCode\":\"STOPPED\",\"exitDescription\":\"The execution was asked to stop.\",\"restartedAs\":null,\"parameters\":{\"skipLimit\":100,\"escapeFormulas\":true,\"chunkSize\":2,\"to\":\"jsonl\"},\"uploads\":[{\"field\":\"file\",\"name\":\"input.csv\",\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\"}],\"inputs\":[{\"file\":\"input.csv\",\"sheets\":[],\"sheet\":null,\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"],\"sample\":[[\"1\",\"Name 1\",\"Köln\",\"Engineer\",\"2001\",\"2020\"],[\"2\",\"Name 2\",\"Köln\",\"Engineer\",\"soon\",\"2020\"],[\"3\",\"Name 3\",\"Köln\",\"Engineer\",\"2003\",\"2020\"],[\"4\",\"Name 4\",\"Köln\",\"Engineer\",\"2004\",\"2020\"],[\"5\",\"Name 5\",\"Köln\",\"Engineer\",\"2005\",\"2020\"]],\"wanted\":[],\"mapping\":{\"id\":\"id\",\"name\":\"name\",\"city\":\"city\",\"designation\":\"designation\",\"joiningYear\":\"joiningYear\",\"terminationYear\":\"terminationYear\"},\"suggestedMap\":{}}],\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"ownTotals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"progress\":0.528571,\"warnings\":[],\"createdAt\":\"2026-12-24T20:16:53.323Z\",\"startedAt\":\"2026-12-24T20:16:53.349Z\",\"endedAt\":\"2026-12-24T20:16:53.442Z\",\"steps\":[{\"name\":\"convert\",\"partitionOf\":null,\"status\":\"STOPPED\",\"exitCode\":\"STOPPED\",\"exitDescription\":\"The execution was asked to stop.\",\"progress\":0.528571,\"readCount\":4,\"writeCount\":4,\"filterCount\":0,\"readSkipCount\":0,\"processSkipCount\":0,\"writeSkipCount\":0,\"commitCount\":2,\"rollbackCount\":0,\"startedAt\":\"2026-12-24T20:16:53.359Z\",\"endedAt\":\"2026-12-24T20:16:53.429Z\"}]}}',5,1798143413461,1798143447264,NULL,'HTTP endpoint \"chat\" answered 503');
CREATE TABLE `chunkwise_reject` (
  `instance_id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `id` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `step` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `kind` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `file` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `layout` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `record` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `uncommitted_in` varchar(64) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `corrected_by` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  PRIMARY KEY (`instance_id`,`id`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_reject` VALUES
('1kakr61rr8be4cnc','1kakr623p2d511a7','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr61rr8be4cnc','1kakr627050n47se','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":8,\"raw\":\"7,Name 7,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr62r2cm6g750','1kakr62uq28u2niq','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr62r2cm6g750','1kakr62vq7vk7nqu','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":8,\"raw\":\"7,Name 7,Köln,Engineer,soon,2020\",\"uncommitted\":true,\"cellCount\":6}','5028c061250f41b0b491c652892b0b16',NULL),
('1kakr63b235njh54','1kakr63eqb19fhlp','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr6fkf35klvnk','1kakr6fou5ftsa57','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr6fkf35klvnk','1kakr6fqj33inj7a','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":8,\"raw\":\"7,Name 7,Köln,Engineer,soon,2020\",\"uncommitted\":true,\"cellCount\":6}','39a9aa1bde064d559ee74d67d39f98b2',NULL),
('1kakr6g004984u43','1kakr6g63474bmuc','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr6h9751olb6p','1kakr6ht10h8pr00','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr6h9751olb6p','1kakr6i2a32htsun','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":8,\"raw\":\"7,Name 7,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,NULL),
('1kakr6ie63dlel37','1kakr6ipi5btdiec','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":3,\"raw\":\"2,Name 2,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,'1kakr6ium5refi9a'),
('1kakr6ie63dlel37','1kakr6iqv4ceum2l','load','InvalidRecordError','input.csv','fa6a2796006456676b426cce56d65e6ec7e238d5db8bd62c3bf08fdd82e6751b','{\"step\":\"load\",\"phase\":\"read\",\"kind\":\"InvalidRecordError\",\"errors\":[{\"field\":\"joiningYear\",\"message\":\"\\\"soon\\\" is not a whole number\"}],\"file\":\"input.csv\",\"line\":8,\"raw\":\"7,Name 7,Köln,Engineer,soon,2020\",\"cellCount\":6}',NULL,'1kakr6ium5refi9a');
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
('nightly','1kakr61pqcim5fkd','api','export-table','{\"cron\":\"0 3 * * *\",\"timeZone\":\"Europe/Lisbon\",\"parameters\":{\"table\":\"employee\"},\"overlap\":\"skip\",\"missed\":\"once\"}',0,NULL,NULL,NULL,NULL);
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
('1kakr60ojfc1sf2q','1kakr60judi66201','1kakr60judi66202',1,'convert',1,'91ed4308e3564a5988f726444a63cb74',NULL,NULL,3,'COMPLETED','COMPLETED','',9,9,0,0,0,0,1,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"format\":\"json\",\"records\":{\"text\":{\"size\":73,\"sha256\":\"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":73,\"line\":1},\"scanner\":{\"depth\":0,\"indent\":-1,\"recordIndent\":-1,\"found\":true,\"started\":true},\"selected\":\"\"}},\"writer\":[[{\"end\":{\"segment\":\"d68dbefdb4168622.spool\",\"length\":117},\"settings\":\"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY\"}]]}','[]',1,1798143410980,1798143411825),
('1kakr61trbc7llcu','1kakr61rr8be4cnb','1kakr61rr8be4cnc',1,'load',1,'e8516f1c43c04a2c887f2a13c5bba36c',NULL,NULL,7,'COMPLETED','COMPLETED','',7,7,0,2,0,0,5,0,7,0,2,'{\"position\":9,\"skipCount\":2,\"totals\":{\"records\":9,\"written\":7,\"filtered\":0,\"rejected\":2},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":350,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',1,1798143412159,1798143412507),
('1kakr62f92l5iqel','1kakr62b3a6jmu93','1kakr62b3a6jmu94',1,'convert',1,'686507756ec64fb7bc6bebaa14b829b8',NULL,NULL,7,'COMPLETED','COMPLETED','',9,9,0,0,0,0,5,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":350,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[{\"end\":{\"segment\":\"d669bbb7f6257fc6.spool\",\"length\":1456},\"settings\":\"2Du0o3Zj7YlRHNosz2Dt9wZg8sVogyHLJC4HFPXfGWc\"}]]}','[]',1,1798143412730,1798143413021),
('1kakr62s3e81a7mh','1kakr62r2cm6g74v','1kakr62r2cm6g750',1,'load',1,'5028c061250f41b0b491c652892b0b16',NULL,NULL,5,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',5,5,0,1,0,0,3,1,5,0,1,'{\"position\":6,\"skipCount\":1,\"totals\":{\"records\":6,\"written\":5,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":251,\"line\":8,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]],\"hasUncommittedRejects\":true}','[]',0.717143,1798143413129,1798143413243),
('1kakr633d8sa1pkl','1kakr632b6n2ff96','1kakr632b6n2ff97',1,'convert',1,'f471eee07aad48018efd200943790eff',NULL,NULL,4,'STOPPED','STOPPED','The execution was asked to stop.',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{\"columns\":[\"id\",\"name\",\"city\",\"designation\",\"joiningYear\",\"terminationYear\"]},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":185,\"line\":6,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[{\"end\":{\"segment\":\"298beff4e11fa194.spool\",\"length\":680},\"settings\":\"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY\"}]]}','[]',0.528571,1798143413359,1798143413429),
('1kakr63cfcpcbtaq','1kakr63b235njh53','1kakr63b235njh54',1,'load',1,'b4b0a4ed8295431c9e8da32cd10de260',NULL,NULL,3,'STARTED','EXECUTING','',3,3,0,1,0,0,2,0,3,0,1,'{\"position\":4,\"skipCount\":1,\"totals\":{\"records\":4,\"written\":3,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":185,\"line\":6,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',0.528571,1798143413652,NULL),
('1kakr64h98ljmkvv','1kakr64ff1m9ljt5','1kakr64ff1m9ljt6',1,'convert',1,'71c9d30e312d46e696a95f53db196384',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"format\":\"json\",\"records\":{\"text\":{\"size\":73,\"sha256\":\"5263c468b14254bda628af33029604ec8c1571ee81ff3d17b537ac81bdaad8f5\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":32,\"line\":1},\"scanner\":{\"depth\":1,\"indent\":-1,\"recordIndent\":-1,\"found\":true,\"started\":true},\"selected\":\"\"}},\"writer\":[[{\"end\":{\"segment\":\"29b222d6a5b09252.spool\",\"length\":169},\"settings\":\"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY\"}]]}','[]',0.438356,1798143414827,NULL),
('1kakr65la1re7pod','1kakr65k004eqa3s','1kakr65k004eqa3t',1,'summarize',1,'c09c409e116946bda66cf218d24f06f4',NULL,NULL,2,'STARTED','EXECUTING','',2,2,0,0,0,0,1,0,4,0,0,'{\"position\":2,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"cursor\":{\"taken\":4},\"order\":{\"last\":\"s2\",\"orders\":[0,4,6],\"seen\":[\"s1\",\"s2\"]}},\"writer\":[[0]]}','[]',1,1798143415980,NULL),
('1kakr66rb5icuad4','1kakr66oiami78qs','1kakr66oiami78qt',1,'load',1,'5697ffc027f64d91aaaf3e61f32f7c4e',NULL,NULL,2,'STARTED','EXECUTING','',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',NULL,1798143417197,NULL),
('1kakr66rp7qf29r9','1kakr66oiami78qs','1kakr66oiami78qt',1,'load',1,'2b7beccec5dc41e1bd5302203d966ae9','5697ffc027f64d91aaaf3e61f32f7c4e','{\"parentKey\":\"5697ffc027f64d91aaaf3e61f32f7c4e\",\"index\":0,\"label\":\"first.txt\",\"value\":{\"name\":\"first.txt\",\"sha256\":\"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0\"}}',8,'COMPLETED','COMPLETED','',9,9,0,0,0,0,5,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"size\":267,\"sha256\":\"f0b700a479ae84e62d2699daced37e36b6cec33d6b9f67e5f4860be48511d9a0\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":267,\"line\":11,\"layout\":\"2|\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}},\"writer\":[[[[0],[[[0]]],[{\"end\":{\"segment\":\"405d6d87298c0b73.spool\",\"length\":448},\"settings\":\"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE\"}]]]]}','[]',1,1798143417248,1798143418096),
('1kakr66rp7qf29ra','1kakr66oiami78qs','1kakr66oiami78qt',1,'load',1,'67610ba0a80048f986e96c05d198f342','5697ffc027f64d91aaaf3e61f32f7c4e','{\"parentKey\":\"5697ffc027f64d91aaaf3e61f32f7c4e\",\"index\":1,\"label\":\"second.txt\",\"value\":{\"name\":\"second.txt\",\"sha256\":\"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f\"}}',4,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"size\":267,\"sha256\":\"b80a1afd0aecddfbee42551714d8cc7c3f3d39f411c3823e7a97a4b5ac3f006f\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":142,\"line\":6,\"layout\":\"2|\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}},\"writer\":[[[[0],[[[0]]],[{\"end\":{\"segment\":\"064dcc9b896ac19b.spool\",\"length\":222},\"settings\":\"tKLUFhku2RrinFFnOscqMjjr6rOLhjTQ1Ya7SpvEOZE\"}]]]]}','[]',0.531835,1798143417246,NULL),
('1kakr68ip516hqgl','1kakr68g26g05oho','1kakr68g26g05ohp',1,'look',1,'5ceae6189cb24b888009d9fe87017442',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',1,1798143418971,1798143419051),
('1kakr68lt981v85s','1kakr68g26g05oho','1kakr68g26g05ohp',1,'create',1,'301b15bdda6a454fb8a8ecfe13cd7532',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"done\":true}','[\"Made the new table \\\"note\\\", of text columns, because there was none of that name.\"]',1,1798143419112,1798143419342),
('1kakr68urelqkh2c','1kakr68g26g05oho','1kakr68g26g05ohp',1,'load',1,'0bb354eb5906420985e3c585d9bd94df',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"reader\":{\"format\":\"json\",\"records\":{\"text\":{\"size\":208,\"sha256\":\"07a59b802357f8e7b68beeb38b61486f25eceb9e6cedd077081487ad67c41b33\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":92,\"line\":1},\"scanner\":{\"depth\":1,\"indent\":-1,\"recordIndent\":-1,\"found\":true,\"started\":true},\"selected\":\"\"}},\"writer\":[[0]]}','[]',0.442308,1798143419361,NULL),
('1kakr6ag08h6faab','1kakr6abd2nj8n3r','1kakr6abd2nj8n3s',1,'export',1,'0ad7e18d49e441cba010cacb22360433',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"reader\":{\"order\":\"hrAWJIlG\",\"position\":[\"k4\"],\"isPinned\":true},\"writer\":[[{\"end\":{\"segment\":\"1280272b9c404e2d.spool\",\"length\":220},\"settings\":\"Ct4J5WDMjCbkIY7zhDR8Np7ZDrJjcZO9hh_Y8Tp4JdY\"}]]}','[]',NULL,1798143420995,NULL),
('1kakr6cjf4gc0b3a','1kakr6cc391d264i','1kakr6cc391d264j',1,'export',1,'55d2e59001a54d9e8c230f90b5cacaa0',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"reader\":{\"order\":\"hrAWJIlG\",\"position\":[\"k4\"],\"isPinned\":true},\"writer\":[[{\"end\":{\"segment\":\"1081510e0d71da0e.spool\",\"length\":237},\"settings\":\"GcX78QPv_CI4mBsXcnw_Ya2qRWfgcu_KNuy5rSfyQcs\"}]]}','[]',NULL,1798143423108,NULL),
('1kakr6e3d44m8gvt','1kakr6dtm763me2d','1kakr6dtm763me2e',1,'export',1,'9df20004995a484a8c9f236ea1b00d37',NULL,NULL,3,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"reader\":{\"order\":\"hrAWJIlG\",\"position\":[\"k4\"],\"isPinned\":true},\"writer\":[[{\"end\":{\"segment\":\"e3a890eeb601fd9f.spool\",\"length\":334},\"settings\":\"qgoPUCO0BeDCL0T_414S-mTS0QEy9U7Vv2ACJ2gP_fY\"}]]}','[]',NULL,1798143424650,NULL),
('1kakr6ffuft975f3','1kakr6fdjda40p83','1kakr6fdjda40p84',1,'child',1,'0ecadff7fd3a475192dbdf791cd27170',NULL,NULL,2,'FAILED','FAILED','import-employees, execution 1kakr6fkf35klvnj: More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{}}','[]',NULL,1798143426108,1798143426419),
('1kakr6fn487f8hgr','1kakr6fkf35klvnj','1kakr6fkf35klvnk',1,'load',1,'39a9aa1bde064d559ee74d67d39f98b2',NULL,NULL,5,'FAILED','FAILED','More records are bad than the skip limit of 1 allows. The last: input.csv line 8, joiningYear: \"soon\" is not a whole number',5,5,0,1,0,0,3,1,5,0,1,'{\"position\":6,\"skipCount\":1,\"totals\":{\"records\":6,\"written\":5,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":251,\"line\":8,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]],\"hasUncommittedRejects\":true}','[]',0.717143,1798143426279,1798143426391),
('1kakr6fuibouhjm7','1kakr6ftn9sof9du','1kakr6ftn9sof9dv',1,'child',1,'234deaaf66c5463983b885f09c24988a',NULL,NULL,1,'STARTED','EXECUTING','',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{}}','[]',NULL,1798143426516,NULL),
('1kakr6g2jdg8tdvt','1kakr6g004984u42','1kakr6g004984u43',1,'load',1,'0039ab0ce88d4ce0a0cf5ce992bffe1f',NULL,NULL,3,'STARTED','EXECUTING','',3,3,0,1,0,0,2,0,3,0,1,'{\"position\":4,\"skipCount\":1,\"totals\":{\"records\":4,\"written\":3,\"filtered\":0,\"rejected\":1},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":185,\"line\":6,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',0.528571,1798143426644,NULL),
('1kakr6hbp5sefu51','1kakr6h9751olb6o','1kakr6h9751olb6p',1,'load',1,'a87a6951218a4a01a991452ddea14064',NULL,NULL,7,'COMPLETED','COMPLETED','',7,7,0,2,0,0,5,0,7,0,2,'{\"position\":9,\"skipCount\":2,\"totals\":{\"records\":9,\"written\":7,\"filtered\":0,\"rejected\":2},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":350,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',1,1798143427997,1798143428795),
('1kakr6iia1mokl3j','1kakr6ie63dlel36','1kakr6ie63dlel37',1,'load',1,'2fd7454b80464dbfb9cc5cceec292cf5',NULL,NULL,7,'COMPLETED','COMPLETED','',7,7,0,2,0,0,5,0,7,0,2,'{\"position\":9,\"skipCount\":2,\"totals\":{\"records\":9,\"written\":7,\"filtered\":0,\"rejected\":2},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":359,\"sha256\":\"bea5de3f8b8b979514da0c5341aa463cfaa75a7c0e72b5e7390be5c40ef89115\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":350,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',1,1798143429252,1798143429496),
('1kakr6j0hbadia4u','1kakr6ium5refi9a','1kakr6ium5refi9b',1,'load',1,'e5691f1583fd4b4b94555b41eae18f48',NULL,NULL,3,'COMPLETED','COMPLETED','',2,2,0,0,0,0,1,0,2,0,0,'{\"position\":2,\"skipCount\":0,\"totals\":{\"records\":2,\"written\":2,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":120,\"sha256\":\"e5731016bf3bf679957016b879e7cd4caa33f0f5d8a05508fdeed4fcf44c7e00\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":118,\"line\":4,\"layout\":\"2,\\\"\",\"conventions\":{},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',1,1798143429650,1798143429946),
('1kakr6jl7e7leru3','1kakr6jh6bpeki3n','1kakr6jh6bpeki3o',1,'look',1,'14c98237361c4d53b185e191cb57faa0',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',1,1798143430322,1798143430394),
('1kakr6jo82c2fji9','1kakr6jh6bpeki3n','1kakr6jh6bpeki3o',1,'create',1,'63e2c1b351a04391a71e69978262e63a',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"done\":true}','[\"Made the new table \\\"stock\\\", of typed columns, because there was none of that name.\",\"Columns of \\\"stock\\\": sku text, amount decimal(38,1), day date.\"]',1,1798143430414,1798143430560),
('1kakr6jt68u7krbt','1kakr6jh6bpeki3n','1kakr6jh6bpeki3o',1,'load',1,'e07d8a4740d9478786fbaf64d98a3fd9',NULL,NULL,7,'COMPLETED','COMPLETED','',9,9,0,0,0,0,5,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":177,\"sha256\":\"dc7fd129359619ba0af9086551c6c4da57fd7e4aecea1ce97c7265ae3e17b2b6\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":177,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{\"amount\":\".\"},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',1,1798143430571,1798143431137),
('1kakr6km58oid646','1kakr6kk0c0iguhp','1kakr6kk0c0iguhq',1,'look',1,'489253ee328441cb8c297e163c63a0b0',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',1,1798143431367,1798143431426),
('1kakr6kod271pgqs','1kakr6kk0c0iguhp','1kakr6kk0c0iguhq',1,'create',1,'b109e8363a544f718036f34372013350',NULL,NULL,3,'COMPLETED','COMPLETED','',0,0,0,0,0,0,1,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',1,1798143431447,1798143431470),
('1kakr6kpndj6n9ra','1kakr6kk0c0iguhp','1kakr6kk0c0iguhq',1,'load',1,'1e06e7271f7f428da29c15ee44bbeabe',NULL,NULL,7,'COMPLETED','COMPLETED','',9,9,0,0,0,0,5,0,9,0,0,'{\"position\":9,\"skipCount\":0,\"totals\":{\"records\":9,\"written\":9,\"filtered\":0,\"rejected\":0},\"context\":{\"keepsValues\":true},\"reader\":{\"format\":\"csv\",\"records\":{\"size\":182,\"sha256\":\"e52cd11827cc2e4abbac242c4bbfd5a0280e4ebe52974151f445285287276405\",\"encoding\":\"utf-8\",\"markBytes\":0,\"offset\":0,\"skip\":182,\"line\":11,\"layout\":\"2,\\\"\",\"conventions\":{\"amount\":\".\"},\"account\":{\"otherTableLine\":0,\"isUnderTitle\":false,\"blank\":0,\"repeatedHeaders\":0}}},\"writer\":[[0]]}','[]',1,1798143431482,1798143431666),
('1kakr6l1l2lhq9p4','1kakr6l0k0v5pn9e','1kakr6l0k0v5pn9f',1,'undo',1,'7d33de5722be43b58df16fca64be923f',NULL,NULL,2,'STARTED','EXECUTING','',0,0,0,0,0,0,0,0,0,0,0,'{\"position\":0,\"skipCount\":0,\"totals\":{\"records\":0,\"written\":0,\"filtered\":0,\"rejected\":0},\"context\":{},\"done\":true}','[]',NULL,1798143431734,NULL),
('1kakr6l2k11snhsj','1kakr6l0k0v5pn9e','1kakr6l0k0v5pn9f',1,'undo',1,'b9b15af1134d4e06841dccec80f2e77f','7d33de5722be43b58df16fca64be923f','{\"parentKey\":\"7d33de5722be43b58df16fca64be923f\",\"index\":0,\"label\":\"0\",\"value\":0}',4,'STARTED','EXECUTING','',4,4,0,0,0,0,2,0,4,0,0,'{\"position\":4,\"skipCount\":0,\"totals\":{\"records\":4,\"written\":4,\"filtered\":0,\"rejected\":0},\"context\":{},\"reader\":8,\"writer\":[[]]}','[]',0.461538,1798143431787,NULL);
CREATE TABLE `chunkwise_undo` (
  `name` varchar(64) NOT NULL,
  `instance_id` varchar(16) NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_undo` VALUES
('chunkwise_undo_1kakr6jh6bpeki3o_bc186ac0d9','1kakr6jh6bpeki3o'),
('chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9','1kakr6kk0c0iguhq');
CREATE TABLE `chunkwise_undo_1kakr6jh6bpeki3o_bc186ac0d9_after` (
  `chunkwise_id` bigint(20) NOT NULL AUTO_INCREMENT,
  `chunkwise_outcome` text CHARACTER SET ascii COLLATE ascii_general_ci DEFAULT NULL,
  `sku` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin NOT NULL,
  `amount` decimal(38,1) DEFAULT NULL,
  `day` date DEFAULT NULL,
  PRIMARY KEY (`chunkwise_id`),
  KEY `sku` (`sku`)
) ENGINE=InnoDB AUTO_INCREMENT=14 DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_undo_1kakr6jh6bpeki3o_bc186ac0d9_after` VALUES
(1,NULL,'k1',1.5,'2026-01-01'),
(2,NULL,'k2',2.5,'2026-01-02'),
(4,NULL,'k3',3.5,'2026-01-03'),
(5,NULL,'k4',4.5,'2026-01-04'),
(7,NULL,'k5',5.5,'2026-01-05'),
(8,NULL,'k6',6.5,'2026-01-06'),
(10,NULL,'k7',7.5,'2026-01-07'),
(11,NULL,'k8',8.5,'2026-01-08'),
(13,NULL,'k9',9.5,'2026-01-09');
CREATE TABLE `chunkwise_undo_1kakr6jh6bpeki3o_bc186ac0d9_before` (
  `chunkwise_id` bigint(20) NOT NULL AUTO_INCREMENT,
  `chunkwise_outcome` text CHARACTER SET ascii COLLATE ascii_general_ci DEFAULT NULL,
  `sku` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin NOT NULL,
  `amount` decimal(38,1) DEFAULT NULL,
  `day` date DEFAULT NULL,
  PRIMARY KEY (`chunkwise_id`),
  KEY `sku` (`sku`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
CREATE TABLE `chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9_after` (
  `chunkwise_id` bigint(20) NOT NULL AUTO_INCREMENT,
  `chunkwise_outcome` text CHARACTER SET ascii COLLATE ascii_general_ci DEFAULT NULL,
  `sku` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin NOT NULL,
  `amount` decimal(38,1) DEFAULT NULL,
  `day` date DEFAULT NULL,
  PRIMARY KEY (`chunkwise_id`),
  KEY `sku` (`sku`)
) ENGINE=InnoDB AUTO_INCREMENT=14 DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9_after` VALUES
(1,NULL,'k1',2.5,'2026-01-01'),
(2,NULL,'k2',4.5,'2026-01-02'),
(4,NULL,'k3',6.5,'2026-01-03'),
(5,NULL,'k4',8.5,'2026-01-04'),
(7,NULL,'k5',10.5,'2026-01-05'),
(8,'\"\"','k6',12.5,'2026-01-06'),
(10,'\"\"','k7',14.5,'2026-01-07'),
(11,'\"\"','k8',16.5,'2026-01-08'),
(13,'\"\"','k9',18.5,'2026-01-09');
CREATE TABLE `chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9_before` (
  `chunkwise_id` bigint(20) NOT NULL AUTO_INCREMENT,
  `chunkwise_outcome` text CHARACTER SET ascii COLLATE ascii_general_ci DEFAULT NULL,
  `sku` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin NOT NULL,
  `amount` decimal(38,1) DEFAULT NULL,
  `day` date DEFAULT NULL,
  PRIMARY KEY (`chunkwise_id`),
  KEY `sku` (`sku`)
) ENGINE=InnoDB AUTO_INCREMENT=14 DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `chunkwise_undo_1kakr6kk0c0iguhq_bc186ac0d9_before` VALUES
(1,NULL,'k1',1.5,'2026-01-01'),
(2,NULL,'k2',2.5,'2026-01-02'),
(4,NULL,'k3',3.5,'2026-01-03'),
(5,NULL,'k4',4.5,'2026-01-04'),
(7,NULL,'k5',5.5,'2026-01-05'),
(8,NULL,'k6',6.5,'2026-01-06'),
(10,NULL,'k7',7.5,'2026-01-07'),
(11,NULL,'k8',8.5,'2026-01-08'),
(13,NULL,'k9',9.5,'2026-01-09');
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
('1kakr63b235njh53','1kakr63b235njh53','import-employees',NULL,1,1798143434807,NULL,0),
('1kakr64ff1m9ljt5','1kakr64ff1m9ljt5','convert-file',NULL,1,1798143434870,NULL,0),
('1kakr65k004eqa3s','1kakr65k004eqa3s','summarize-attendance',NULL,1,1798143434682,NULL,0),
('1kakr66oiami78qs','1kakr66oiami78qs','import-claims',NULL,1,1798143434807,NULL,0),
('1kakr68g26g05oho','1kakr68g26g05oho','import-table',NULL,1,1798143434665,NULL,0),
('1kakr6abd2nj8n3r','1kakr6abd2nj8n3r','export-table',NULL,1,1798143434920,NULL,0),
('1kakr6cc391d264i','1kakr6cc391d264i','export-table',NULL,1,1798143435006,NULL,0),
('1kakr6dtm763me2d','1kakr6dtm763me2d','export-table',NULL,1,1798143434595,NULL,0),
('1kakr6ftn9sof9du','1kakr6ftn9sof9du','parent',NULL,1,1798143435034,NULL,0),
('1kakr6g004984u42','1kakr6g004984u42','import-employees',NULL,1,1798143434611,NULL,0),
('1kakr6l0k0v5pn9e','1kakr6l0k0v5pn9e','import-table',NULL,1,1798143434725,NULL,0),
('1kakr6m6f3f3n3cq','1kakr6m6f3f3n3cq','import-employees',NULL,0,NULL,NULL,0),
('1kakr6m83dl9g3jd','1kakr6m83dl9g3jd','import-employees',NULL,0,NULL,NULL,0),
('1kakr6m9o9sl85sv','1kakr6m9o9sl85sv','import-employees',NULL,0,NULL,NULL,0);
CREATE TABLE `claim_audit` (
  `instanceId` varchar(16) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `claimId` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `file` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `line` int(11) NOT NULL,
  `raw` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`instanceId`,`claimId`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `claim_audit` VALUES
('1kakr66oiami78qt','A1','first.txt',2,'A1|M1|2026-01-01|100,201'),
('1kakr66oiami78qt','A2','first.txt',3,'A2|M2|2026-01-02|100,202'),
('1kakr66oiami78qt','A3','first.txt',4,'A3|M3|2026-01-03|100,203'),
('1kakr66oiami78qt','A4','first.txt',5,'A4|M4|2026-01-04|100,204'),
('1kakr66oiami78qt','A5','first.txt',6,'A5|M5|2026-01-05|100,205'),
('1kakr66oiami78qt','A6','first.txt',7,'A6|M6|2026-01-06|100,206'),
('1kakr66oiami78qt','A7','first.txt',8,'A7|M7|2026-01-07|100,207'),
('1kakr66oiami78qt','A8','first.txt',9,'A8|M8|2026-01-08|100,208'),
('1kakr66oiami78qt','A9','first.txt',10,'A9|M9|2026-01-09|100,209'),
('1kakr66oiami78qt','B1','second.txt',2,'B1|M1|2026-01-01|100,201'),
('1kakr66oiami78qt','B2','second.txt',3,'B2|M2|2026-01-02|100,202'),
('1kakr66oiami78qt','B3','second.txt',4,'B3|M3|2026-01-03|100,203'),
('1kakr66oiami78qt','B4','second.txt',5,'B4|M4|2026-01-04|100,204');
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
('1kakr66oiami78qt','A1',1,'100','M1','2026-01-01'),
('1kakr66oiami78qt','A1',2,'201','M1','2026-01-01'),
('1kakr66oiami78qt','A2',1,'100','M2','2026-01-02'),
('1kakr66oiami78qt','A2',2,'202','M2','2026-01-02'),
('1kakr66oiami78qt','A3',1,'100','M3','2026-01-03'),
('1kakr66oiami78qt','A3',2,'203','M3','2026-01-03'),
('1kakr66oiami78qt','A4',1,'100','M4','2026-01-04'),
('1kakr66oiami78qt','A4',2,'204','M4','2026-01-04'),
('1kakr66oiami78qt','A5',1,'100','M5','2026-01-05'),
('1kakr66oiami78qt','A5',2,'205','M5','2026-01-05'),
('1kakr66oiami78qt','A6',1,'100','M6','2026-01-06'),
('1kakr66oiami78qt','A6',2,'206','M6','2026-01-06'),
('1kakr66oiami78qt','A7',1,'100','M7','2026-01-07'),
('1kakr66oiami78qt','A7',2,'207','M7','2026-01-07'),
('1kakr66oiami78qt','A8',1,'100','M8','2026-01-08'),
('1kakr66oiami78qt','A8',2,'208','M8','2026-01-08'),
('1kakr66oiami78qt','A9',1,'100','M9','2026-01-09'),
('1kakr66oiami78qt','A9',2,'209','M9','2026-01-09'),
('1kakr66oiami78qt','B1',1,'100','M1','2026-01-01'),
('1kakr66oiami78qt','B1',2,'201','M1','2026-01-01'),
('1kakr66oiami78qt','B2',1,'100','M2','2026-01-02'),
('1kakr66oiami78qt','B2',2,'202','M2','2026-01-02'),
('1kakr66oiami78qt','B3',1,'100','M3','2026-01-03'),
('1kakr66oiami78qt','B3',2,'203','M3','2026-01-03'),
('1kakr66oiami78qt','B4',1,'100','M4','2026-01-04'),
('1kakr66oiami78qt','B4',2,'204','M4','2026-01-04');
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
('1kakr61rr8be4cnc','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakr61rr8be4cnc','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakr61rr8be4cnc','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakr61rr8be4cnc','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakr61rr8be4cnc','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakr61rr8be4cnc','8','Name 8','Köln','Engineer',2008,2020,12),
('1kakr61rr8be4cnc','9','Name 9','Köln','Engineer',2009,2020,11),
('1kakr62r2cm6g750','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakr62r2cm6g750','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakr62r2cm6g750','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakr62r2cm6g750','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakr62r2cm6g750','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakr63b235njh54','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakr63b235njh54','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakr63b235njh54','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakr6fkf35klvnk','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakr6fkf35klvnk','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakr6fkf35klvnk','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakr6fkf35klvnk','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakr6fkf35klvnk','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakr6g004984u43','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakr6g004984u43','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakr6g004984u43','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakr6ie63dlel37','1','Name 1','Köln','Engineer',2001,2020,19),
('1kakr6ie63dlel37','2','Name 2','Köln','Engineer',2010,2020,10),
('1kakr6ie63dlel37','3','Name 3','Köln','Engineer',2003,2020,17),
('1kakr6ie63dlel37','4','Name 4','Köln','Engineer',2004,2020,16),
('1kakr6ie63dlel37','5','Name 5','Köln','Engineer',2005,2020,15),
('1kakr6ie63dlel37','6','Name 6','Köln','Engineer',2006,2020,14),
('1kakr6ie63dlel37','7','Name 7','Köln','Engineer',2010,2020,10),
('1kakr6ie63dlel37','8','Name 8','Köln','Engineer',2008,2020,12),
('1kakr6ie63dlel37','9','Name 9','Köln','Engineer',2009,2020,11);
CREATE TABLE `note` (
  `sku` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `note` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `note` VALUES
('k1',''),
('k2',''),
('k3',''),
('k4','');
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
CREATE TABLE `stock` (
  `sku` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_nopad_bin NOT NULL,
  `amount` decimal(38,1) DEFAULT NULL,
  `day` date DEFAULT NULL,
  PRIMARY KEY (`sku`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
INSERT INTO `stock` VALUES
('k1',2.5,'2026-01-01'),
('k2',4.5,'2026-01-02'),
('k3',6.5,'2026-01-03'),
('k4',8.5,'2026-01-04'),
('k5',10.5,'2026-01-05'),
('k6',6.5,'2026-01-06'),
('k7',7.5,'2026-01-07'),
('k8',8.5,'2026-01-08'),
('k9',9.5,'2026-01-09');
