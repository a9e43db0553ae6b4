import { defineAdapter, type WebpackLikePlugin } from './entry-point';
import { createPlugin } from './hosts/webpack-like';

export = defineAdapter<WebpackLikePlugin>((options) => createPlugin('rspack', options));
