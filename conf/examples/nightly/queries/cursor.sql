SELECT cursor FROM feed;
