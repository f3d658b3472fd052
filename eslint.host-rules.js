// Rules against code that works in this checkout, and fails in an application that is set up otherwise.

const TABLE_IN_SQL = /\b(FROM|JOIN|INTO|UPDATE|TABLE)\s+["`]?chunkwise_/i;
const BUILT_IN_CLASS = /^((Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error|Array|Date|Map|Promise|RegExp|Set)$/;

/** TypeORM 0.3 has no `dataSource` on managers, runners, drivers or metadata. */
const noTypeorm1Member = {
  meta: { messages: { found: 'TypeORM 0.3 has no dataSource here. Use dataSourceOf(…) from data-source-of.ts.' } },
  create(context) {
    const check = (owner, node) => {
      const type = context.sourceCode.parserServices.getTypeAtLocation(owner).getNonNullableType();
      const declarations = type.getProperty('dataSource')?.declarations ?? [];
      if (declarations.some((each) => each.getSourceFile().fileName.includes('/node_modules/typeorm/'))) {
        context.report({ node, messageId: 'found' });
      }
    };
    return {
      'MemberExpression[property.name="dataSource"]': (node) => check(node.object, node),
      'ObjectPattern > Property[key.name="dataSource"]': (node) => check(node.parent, node),
    };
  },
};

/** A host's `schema` and `entityPrefix` change the names of the repository's tables. */
const noPlainTableName = {
  meta: { messages: { found: 'This misses a schema or an entityPrefix. Use tableOf(…) from table-names.ts.' } },
  create(context) {
    return {
      'Literal, TemplateElement'(node) {
        if (TABLE_IN_SQL.test(context.sourceCode.getText(node))) {
          context.report({ node, messageId: 'found' });
        }
      },
    };
  },
};

/** Under Jest, what Node makes is no instance of the application's built-in classes. Buffers are the exception. */
const noBuiltInInstanceof = {
  meta: { messages: { found: 'This misses values of another realm. Use isInstanceOf(…) from realms.ts.' } },
  create: (context) => ({
    'BinaryExpression[operator="instanceof"]'(node) {
      if (BUILT_IN_CLASS.test(node.right.name)) {
        context.report({ node, messageId: 'found' });
      }
    },
  }),
};

export const hostRules = {
  'no-typeorm-1-member': noTypeorm1Member,
  'no-plain-table-name': noPlainTableName,
  'no-built-in-instanceof': noBuiltInInstanceof,
};
