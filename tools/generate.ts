import { writeFileSync } from 'node:fs';
import { configSchema } from './config-schema.ts';
import { requirementsPage } from './requirements-page.ts';

writeFileSync('schemas/config.schema.json', JSON.stringify(configSchema(), null, 2));
writeFileSync('docs/requirements.md', requirementsPage());
