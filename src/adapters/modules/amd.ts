export * from '../../languages/javascript/amd';
