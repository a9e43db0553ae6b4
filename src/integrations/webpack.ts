import { defineAdapter, type WebpackLikePlugin } from './core/entry-point';
import { createPlugin } from './hosts/webpack-like';

export = defineAdapter<WebpackLikePlugin>((options) => createPlugin('webpack', options));
