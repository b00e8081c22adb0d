// All that a worker can be asked. It loads only the part that it is asked for.

import once from 'lodash/once';
import { Memo } from '../../../fs/memo';
import type { Project } from '../project';
import type { StyleCompiler } from '../styles/compiler';
import type { Stage } from '../templates/stage';
import { untilIdle, type Tenancy } from './tenancy';

/** How long the end of a build waits for what models have left running. */
const LAST_WAIT_MS = 1000;

export interface Jobs
  extends
    Pick<Stage, 'variants' | 'markup' | 'page' | 'expectHelpers' | 'forget'>,
    Pick<StyleCompiler, 'compile' | 'link' | 'dispose'> {
  settle(nothing: undefined): Promise<void>;
}

export function createJobs(given: Project, tenancy: Tenancy, isLive: boolean): Jobs {
  // A build takes the disk to stand still.
  const project = isLive ? given : { ...given, settings: { ...given.settings, memo: new Memo() } };
  const stage = once(() => {
    const module = require('../templates/stage') as typeof import('../templates/stage');
    return new module.Stage(project, tenancy);
  });
  const styles = once(() => {
    const module = require('../styles/compiler') as typeof import('../styles/compiler');
    return new module.StyleCompiler(project, tenancy);
  });
  return {
    variants: (scene) => stage().variants(scene),
    markup: (scene) => stage().markup(scene),
    page: (scene) => stage().page(scene),
    expectHelpers: (tenant) => stage().expectHelpers(tenant),
    forget: (name) => stage().forget(name),
    compile: (sheet) => styles().compile(sheet),
    link: (url) => styles().link(url),
    dispose: () => styles().dispose(),
    settle: () => untilIdle(LAST_WAIT_MS),
  };
}
