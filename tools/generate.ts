import { writeFileSync } from 'node:fs';
import { configSchema } from './config-schema.ts';
import { fileOf, MESSAGES, schemaOf } from './message-schemas/index.ts';
import { requirementsPage } from './requirements-page.ts';

writeFileSync('schemas/config.schema.json', JSON.stringify(configSchema(), null, 2));
for (const message of MESSAGES) writeFileSync(fileOf(message), JSON.stringify(schemaOf(message)));
writeFileSync('docs/requirements.md', requirementsPage());
