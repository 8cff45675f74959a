export const MEDIA = {
  directory: 'application/alto-directory+json',
  error: 'application/alto-error+json',
  networkMap: 'application/alto-networkmap+json',
  networkMapFilter: 'application/alto-networkmapfilter+json',
  costMap: 'application/alto-costmap+json',
  costMapFilter: 'application/alto-costmapfilter+json',
  properties: 'application/alto-endpointprop+json',
  propertyParams: 'application/alto-endpointpropparams+json',
  endpointCosts: 'application/alto-endpointcost+json',
  endpointCostParams: 'application/alto-endpointcostparams+json',
} as const;
