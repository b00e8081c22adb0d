export * from '../../assets/public-files';
